#include "scan/sample/is_scan.hpp"

#include <atomic>
#include <set>

#include "geometry/direct_fit.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/sampling.hpp"
#include "run/parallel.hpp"
#include "segment/seed_fit.hpp"

namespace trueup::scan {
namespace {

constexpr int kFewestTriangles = 2000;
constexpr int kLooks = 2000;
/// A scan's triangles are small, as a share of the size, and no slivers, by their length over their height.
constexpr double kLongestSide = 0.08;
constexpr double kSlimmest = 8;
constexpr double kEvenShare = 0.85;
/// A CAD program's vertices are exact on curved faces too, and a scan's on none. Most curved patches of a coarse mesh
/// span two faces, so only a sixth may fit a primitive.
constexpr double kExactShare = 0.07;
constexpr int kProbes = 240;
constexpr int kFewestCurved = 6;
constexpr size_t kPatchVertices = 14;
/// A patch that bends by more spans an edge.
constexpr double kCrease = 30 * kDegree;

bool is_evenly_fine(const SurfaceMesh& mesh, double size) {
  double even = 0;
  double all = 0;
  for (int t = 0; t < mesh.triangle_count();
       t += mesh.triangle_count() < 50 * kLooks ? 1 : mesh.triangle_count() / kLooks) {
    const double longest = mesh.longest_edge(t);
    const double area = norm(mesh.area_vector(t));
    all += area;
    even += longest < kLongestSide * size && square(longest) < 2 * kSlimmest * area ? area : 0;
  }
  return even >= kEvenShare * all;
}

/// The triangles about one, up to any crease, in order. None if they have too few vertices.
std::vector<int> patch_about(const SurfaceMesh& mesh, int seed) {
  std::vector<int> triangles{seed};
  std::set<int> vertices;
  for (size_t next = 0; next < triangles.size(); ++next) {
    const int t = triangles[next];
    vertices.insert(mesh.triangles[t].begin(), mesh.triangles[t].end());
    if (vertices.size() >= kPatchVertices) {
      triangles.resize(next + 1);
      std::ranges::sort(triangles);
      return triangles;
    }
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (const int other = mesh.across(h); other != kNone && std::ranges::count(triangles, other) == 0 &&
                                            angle_between(mesh.area_vector(t), mesh.area_vector(other)) < kCrease)
        triangles.push_back(other);
  }
  return {};
}

}  // namespace

bool is_scan(const SurfaceMesh& mesh, double size, double exact) {
  if (mesh.triangle_count() < kFewestTriangles || !is_evenly_fine(mesh, size)) return false;
  std::atomic<int> curved = 0;
  std::atomic<int> fitted = 0;
  parallel_for(kProbes, [&](int probe) {
    const std::vector<int> patch = patch_about(mesh, golden_index(probe, mesh.triangle_count()));
    if (patch.empty()) return;
    const Seed seed = seed_of(mesh, patch, patch, mesh.points_of(patch));
    if (largest_distance(fit_plane(seed.points), seed.points) <= exact) return;
    ++curved;
    const auto fits = [&](Shape shape) { return fit_seed(seed, shape, exact).error <= exact; };
    fitted += std::ranges::any_of(std::array{Shape::cylinder, Shape::cone, Shape::sphere, Shape::torus}, fits) ? 1 : 0;
  });
  return curved >= kFewestCurved && fitted < kExactShare * curved;
}

}  // namespace trueup::scan
