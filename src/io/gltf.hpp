#pragma once

#include <string_view>

#include "io/shape.hpp"

namespace trueup::io {

bool is_gltf(std::string_view bytes);

/// The default scene of glTF 2, as JSON or as GLB. Throws InputError.
Shape read_gltf(std::string_view bytes, const Companions& companions);

}  // namespace trueup::io
