#pragma once

#include "segment/walls/grid.hpp"

namespace trueup::walls {

/// The two ends of one ruling, and then those of the next.
using Quad = std::array<Vec3, 4>;

/// Whether a triangle is half of a quad, by either diagonal, or what a cut left of one. That holds to the last digit
/// even where the cut's vertices lie far off the wall.
bool lies_on(const Quad& quad, const std::array<Vec3, 3>& corners, double tolerance);

/// The triangles that lie in a grid's cells and are connected to its seeds.
std::vector<CoveredTriangle> cover(const SurfaceMesh& mesh, const Grid& grid, double tolerance);

}  // namespace trueup::walls
