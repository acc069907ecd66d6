#pragma once

#include <string_view>
#include <vector>

#include "trueup/cluster.hpp"

namespace trueup::io {

/// Reads decoded text with the header `patch,x,y`, or more columns for more dimensions. Rows with one name form a
/// patch. Given a `blank_name`, rows with no name get that, the column may be missing, and only x, y and z are read.
/// Throws InputError, which leaves naming the file to the caller.
std::vector<Patch> read_patch_csv(std::string_view text, std::string_view blank_name = {});

}  // namespace trueup::io
