#pragma once

#include "part/segmentation.hpp"
#include "segment/walls/grid.hpp"

namespace trueup::walls {

struct WallFace {
  MeshPatch patch;
  std::vector<int> triangles;
  double sag = 0;
  double rounding = 0;  ///< Of the coordinates, as the distance of the vertices from their grid shows it.
};

/// A face for each stretch of a grid's profile, but for those with flat quads, which the usual search finds. None if
/// all are primitives.
std::vector<WallFace> faces_of(const SurfaceMesh& mesh, const Grid& grid, std::span<const CoveredTriangle> covered,
                               double tolerance);

}  // namespace trueup::walls
