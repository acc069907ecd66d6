#pragma once

#include "segment/walls/grid.hpp"

namespace trueup::walls {

/// The half-edges that leave a vertex, anticlockwise from this one. None on the border of an open mesh.
std::vector<int> fan_from(const SurfaceMesh& mesh, int half_edge);

/// An edge of the mesh that may be one step along a rail.
struct FirstStep {
  int half_edge = 0;
  Vec3 up;                      ///< Its ends' neighbours all rise equally along this, from one end's to the other's,
  std::vector<Stride> strides;  ///< in these pairs.
};

/// If the edge's two ends have fans that are alike, but turned and raised, or if it starts a helix.
std::optional<FirstStep> step_along(const SurfaceMesh& mesh, int half_edge, double tolerance);

}  // namespace trueup::walls
