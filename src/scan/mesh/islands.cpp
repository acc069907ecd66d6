#include "scan/mesh/islands.hpp"

#include "geometry/point_index.hpp"
#include "geometry/runs.hpp"
#include "scan/gaps/close_gaps.hpp"

namespace trueup::scan {
namespace {

/// A share of the size: how near to the first skin most of a second one lies.
constexpr double kLayersApart = 0.015;
constexpr double kMostOfIt = 0.7;
constexpr double kAlong = 0.8;
constexpr int kLooks = 200;

std::vector<std::vector<int>> triangles_by_shell(const SurfaceMesh& mesh) {
  return group_indices(mesh.shell_of, count_of(mesh.shells));
}

int remove_shells(SampleMesh& sample_mesh, const std::vector<bool>& goes) {
  const int count = static_cast<int>(std::ranges::count(goes, true));
  if (count == 0) return 0;
  const std::vector<int> shell_of = sample_mesh.mesh.shell_of;
  sample_mesh = without(std::move(sample_mesh), [&](int t) { return goes[shell_of[t]]; });
  return count;
}

}  // namespace

int remove_duplicate_layers(SampleMesh& sample_mesh, double size) {
  const SurfaceMesh& mesh = sample_mesh.mesh;
  if (mesh.shells.size() < 2) return 0;
  const auto shells = triangles_by_shell(mesh);
  const std::vector<int>& largest = *std::ranges::max_element(shells, {}, &std::vector<int>::size);
  std::vector<Vec3> centres;
  centres.reserve(largest.size());
  for (const int t : largest) centres.push_back(mean_of<Vec3>(mesh.corners(t)));
  const PointIndex index(centres);
  const auto lies_over = [&](int t) {
    const Vec3 centre = mean_of<Vec3>(mesh.corners(t));
    const int nearest = index.nearest(centre);
    const Vec3 up = normalized(mesh.area_vector(largest[nearest]));
    const Vec3 way = centre - centres[nearest];
    const double side = std::sqrt(norm(mesh.area_vector(largest[nearest])));
    return norm(way) < kLayersApart * size && norm(reject(way, up)) < 2 * side &&
           dot(normalized(mesh.area_vector(t)), up) > kAlong;
  };
  std::vector<bool> goes(shells.size());
  for (size_t s = 0; s < shells.size(); ++s) {
    const std::vector<int> some = some_of(shells[s], kLooks);
    goes[s] = &shells[s] != &largest && !mesh.shells[s].closed &&
              static_cast<double>(std::ranges::count_if(some, lies_over)) > kMostOfIt * count_of(some);
  }
  return remove_shells(sample_mesh, goes);
}

int remove_islands(SampleMesh& sample_mesh, const Regions& regions, const std::optional<Plane>& table, double most) {
  if (sample_mesh.mesh.shells.size() < 2) return 0;
  const auto shells = triangles_by_shell(sample_mesh.mesh);
  std::vector<bool> goes(shells.size());
  for (size_t s = 0; s < shells.size(); ++s)
    goes[s] = !sample_mesh.mesh.shells[s].closed && count_of(shells[s]) < most * sample_mesh.mesh.triangle_count();
  if (std::ranges::count(goes, true) == 0) return 0;
  SampleMesh closed = sample_mesh;
  Regions joined = regions;
  close_gaps(closed, joined, table);
  // Closing keeps the numbers of the triangles.
  std::vector<bool> is_held(closed.mesh.shells.size());
  for (size_t s = 0; s < shells.size(); ++s)
    if (!goes[s]) is_held[closed.mesh.shell_of[shells[s][0]]] = true;
  if (std::ranges::count(is_held, true) == 0) return 0;
  for (size_t s = 0; s < shells.size(); ++s) goes[s] = !is_held[closed.mesh.shell_of[shells[s][0]]];
  return remove_shells(sample_mesh, goes);
}

}  // namespace trueup::scan
