#pragma once

#include <span>
#include <string>
#include <string_view>

#include "brep/step_products.hpp"
#include "model/part.hpp"

namespace trueup {

/// Adds the part to a file: a solid for each closed body, with its voids, and a shell for each open one.
/// Faces stand in the file in the part's order. `frames` and `face_names` are by face.
WrittenPart add_part(StepFile& file, const Part& part, std::span<const Frame> frames,
                     std::span<const std::string> face_names, const View& view);

/// A whole file of one product.
std::string write_step(const Part& part, std::span<const Frame> frames, std::span<const std::string> face_names,
                       std::string_view product, const View& view);

}  // namespace trueup
