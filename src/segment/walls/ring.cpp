#include "segment/walls/ring.hpp"

#include <unordered_set>

#include "segment/walls/first_step.hpp"

namespace trueup::walls {

Ring ring_through(const SurfaceMesh& mesh, int half_edge, const Vec3& up, double rise) {
  const auto lift = [&](int h) { return dot(mesh.vertices[mesh.to(h)] - mesh.vertices[mesh.from(h)], up) / rise; };
  const auto is_link = [&](int h) {
    return std::abs(lift(h)) < kLevel && std::abs(lift(SurfaceMesh::next(h)) - 1) < kLevel;
  };
  Ring ring;
  std::unordered_set<int> passed;
  int h = half_edge;
  while (passed.insert(mesh.from(h)).second) {
    const std::vector<int> fan = fan_from(mesh, h);
    if (std::ranges::count_if(fan, is_link) != 1) return ring;
    ring.leaving.push_back(*std::ranges::find_if(fan, is_link));
    ring.points.push_back(mesh.vertices[mesh.from(h)]);
    h = SurfaceMesh::next(ring.leaving.back());
  }
  ring.closed = mesh.from(h) == mesh.from(half_edge) && ring.points.size() > 2;
  return ring;
}

}  // namespace trueup::walls
