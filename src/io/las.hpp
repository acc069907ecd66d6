#pragma once

#include <string_view>

#include "io/shape.hpp"

namespace trueup::io {

bool is_las(std::string_view bytes);

/// LAS 1.0 to 1.4, or the same packed as LAZ. Throws InputError.
Shape read_las(std::string_view bytes);

}  // namespace trueup::io
