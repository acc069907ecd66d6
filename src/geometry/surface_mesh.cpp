#include "geometry/surface_mesh.hpp"

#include "geometry/distinct_indices.hpp"

namespace trueup {

std::vector<int> SurfaceMesh::vertices_of(std::span<const int> some) const {
  return distinct_indices([&](const auto& visit) {
    for (const int t : some) std::ranges::for_each(triangles[t], visit);
  });
}

std::vector<Vec3> SurfaceMesh::points_of(std::span<const int> some) const {
  const std::vector<int> corners = vertices_of(some);
  std::vector<Vec3> points;
  points.reserve(corners.size());
  for (const int v : corners) points.push_back(vertices[v]);
  return points;
}

}  // namespace trueup
