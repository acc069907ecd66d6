#pragma once

#include <string_view>

#include "trueup/mesh.hpp"

namespace trueup::io {

/// Reads the build items of a 3MF package into one mesh, in millimetres and with its rounding set. Throws InputError.
Mesh read_3mf(std::string_view bytes);

}  // namespace trueup::io
