#pragma once

#include <span>
#include <string>
#include <string_view>

#include "model/part.hpp"

namespace trueup {

/// The part as STEP: a solid for each closed body, with its voids, and a shell for each open one.
/// Faces stand in the file in the part's order. `frames` and `face_names` are by face.
std::string write_step(const Part& part, std::span<const Frame> frames, std::span<const std::string> face_names,
                       std::string_view product);

}  // namespace trueup
