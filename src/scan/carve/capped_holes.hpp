#pragma once

#include <span>

#include "scan/carve/shapes.hpp"

namespace trueup::cells {

/// A scanner that cannot see into a small hole leaves a shallow round dent. One is a dent, but several alike in one
/// plane are holes. Gives a wall and a floor for each of those among the `pieces` that lie on no shape.
std::vector<Shape> capped_holes(const OrientedPoints& oriented, std::span<const Shape> shapes,
                                std::span<const std::vector<int>> pieces, const Scales& scales);

}  // namespace trueup::cells
