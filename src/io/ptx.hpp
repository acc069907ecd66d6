#pragma once

#include <string_view>

#include "io/shape.hpp"

namespace trueup::io {

bool is_ptx(std::string_view text);

/// All scans of a decoded PTX file, each moved by its transform. Throws InputError.
Cloud read_ptx(std::string_view text);

}  // namespace trueup::io
