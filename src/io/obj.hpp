#pragma once

#include <string_view>

#include "io/shape.hpp"

namespace trueup::io {

/// Whether a line of this text is an OBJ vertex.
bool is_obj(std::string_view text);

/// Reads the vertices and faces of decoded Wavefront OBJ text. Throws InputError.
Shape read_obj(std::string_view text, const Companions& companions = {});

}  // namespace trueup::io
