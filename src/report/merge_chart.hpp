#pragma once

#include <string>

#include "trueup/cluster.hpp"

namespace trueup {

/// SVG elements that chart the merge errors and the stop, in a square at the origin.
std::string merge_chart(const MergeErrors& errors, double size);

}  // namespace trueup
