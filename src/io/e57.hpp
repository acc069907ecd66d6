#pragma once

#include <string_view>

#include "io/shape.hpp"

namespace trueup::io {

bool is_e57(std::string_view bytes);

/// All scans of an ASTM E2807 file, each in its pose. Throws InputError.
Shape read_e57(std::string bytes);

/// The same once the checksums have been taken off its pages.
Shape read_e57_content(std::string_view content);

}  // namespace trueup::io
