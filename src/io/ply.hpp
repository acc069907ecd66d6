#pragma once

#include <string>
#include <string_view>

#include "io/shape.hpp"

namespace trueup::io {

/// Whether the bytes start a PLY file, in text or binary.
bool is_ply(std::string_view bytes);

/// Reads the vertices, faces and triangle strips of a PLY file, and skips all else. Throws InputError.
Shape read_ply(std::string bytes);

}  // namespace trueup::io
