#pragma once

#include <string_view>

#include "io/shape.hpp"

namespace trueup::io {

bool is_amf(std::string_view bytes);

/// ISO/ASTM 52915, unpacked. Throws InputError.
Shape read_amf(std::string bytes);

}  // namespace trueup::io
