#pragma once

#include <span>
#include <string>
#include <string_view>

#include "exchange/step/file_solid.hpp"
#include "exchange/step/step_products.hpp"

namespace trueup {

struct StepOptions {
  std::span<const std::string> face_names;  ///< By face.
  View view;
  double uncertainty = 0;
  std::span<const BodyStyle> styles = {};  ///< By shell, or empty.
};

/// Adds a solid to a file: a body for each closed shell, with its voids, and a shell for each open one.
/// Faces stand in the file in the order of their ids.
WrittenPart add_solid(StepFile& file, const FileSolid& solid, const StepOptions& options);

/// A whole file of one product.
std::string write_step(const FileSolid& solid, std::string_view product, const StepOptions& options);

}  // namespace trueup
