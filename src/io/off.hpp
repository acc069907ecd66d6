#pragma once

#include <string_view>

#include "trueup/mesh.hpp"

namespace trueup::io {

/// Whether this text starts with OFF or one of its variants, such as COFF or STCNOFF.
bool is_off(std::string_view text);

/// Reads decoded Geomview OFF text, and ignores its colours, normals and texture coordinates. Throws InputError.
Mesh read_off(std::string_view text);

}  // namespace trueup::io
