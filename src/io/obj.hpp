#pragma once

#include <string_view>

#include "trueup/mesh.hpp"

namespace trueup::io {

/// Whether a line of this text is an OBJ vertex.
bool is_obj(std::string_view text);

/// Reads the vertices and faces of decoded Wavefront OBJ text. Throws InputError.
Mesh read_obj(std::string_view text);

}  // namespace trueup::io
