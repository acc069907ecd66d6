#pragma once

#include <span>

#include "scan/cells/shapes.hpp"

namespace trueup::cells {

/// A scanner that cannot see into a small hole leaves a shallow round dent. One is a dent, but several alike in one
/// plane are holes. Gives a wall and a floor for each of those among the `pieces` that lie on no shape.
std::vector<Shape> capped_holes(const Shards& shards, std::span<const Shape> shapes,
                                std::span<const std::vector<int>> pieces, const Scales& scales);

}  // namespace trueup::cells
