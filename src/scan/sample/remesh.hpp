#pragma once

#include "geometry/surface_mesh.hpp"

namespace trueup::scan {

struct Remeshed {
  SurfaceMesh mesh;
  std::vector<int> vertex_of;  ///< By vertex of the first mesh: the one that stands for it.
};

/// The same surface in even triangles, with a vertex for each square of `spacing`. No vertex leaves the first mesh.
Remeshed remesh(SurfaceMesh mesh, double spacing);

}  // namespace trueup::scan
