#include "geometry/surface_mesh.hpp"

#include "geometry/vector_tools.hpp"

namespace trueup {

std::vector<Vec3> SurfaceMesh::points_of(std::span<const int> some) const {
  std::vector<int> corners;
  corners.reserve(3 * some.size());
  for (const int t : some) corners.insert(corners.end(), triangles[t].begin(), triangles[t].end());
  sort_unique(corners);
  std::vector<Vec3> points;
  points.reserve(corners.size());
  for (const int v : corners) points.push_back(vertices[v]);
  return points;
}

}  // namespace trueup
