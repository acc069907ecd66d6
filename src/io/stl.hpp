#pragma once

#include <string_view>

#include "trueup/mesh.hpp"

namespace trueup::io {

/// Whether the size is just what a binary STL's count calls for. The header says nothing: it may start with "solid".
bool has_binary_stl_size(std::string_view bytes);

/// Both give each triangle three vertices of its own, and ignore the normals. They throw InputError.
Mesh read_binary_stl(std::string_view bytes);
Mesh read_text_stl(std::string_view text);

}  // namespace trueup::io
