#pragma once

#include <string_view>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup::io::laz {

/// The integer coordinates of a LAZ file, whose points begin at `start`. `record` is the one that says how they are
/// packed. Throws InputError.
std::vector<Vec3> unpack(std::string_view file, size_t start, std::string_view record, size_t count);

}  // namespace trueup::io::laz
