#pragma once

#include "drawing/element.hpp"

namespace trueup::drawing {

/// For each point, the index of the first point within `reach` of it that is not itself welded to an earlier one.
std::vector<int> weld_points(std::span<const Vec2> points, double reach);

/// Strings paths together where exactly two of one style end. Every piece is in one chain.
std::vector<Chain> chain_paths(std::span<const Path> paths, const Rules& rules);

}  // namespace trueup::drawing
