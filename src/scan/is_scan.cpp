#include "scan/is_scan.hpp"

#include <set>

#include "geometry/direct_fit.hpp"
#include "geometry/primitive_ops.hpp"
#include "scan/choose_surface.hpp"

namespace trueup::scan {
namespace {

constexpr int kFewestTriangles = 2000;
constexpr int kLooks = 2000;
/// A scan's triangles are small, as a share of the size, and no slivers, by their length over their height.
constexpr double kLongestSide = 0.08;
constexpr double kSlimmest = 8;
constexpr double kEvenShare = 0.85;
/// A CAD program's vertices are exact on curved faces too: at least this share of the curved patches fit a primitive.
constexpr double kExactShare = 0.25;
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
    const auto [a, b, c] = mesh.corners(t);
    const double longest = std::max({norm(a - b), norm(b - c), norm(c - a)});
    const double area = norm(mesh.area_vector(t));
    all += area;
    even += longest < kLongestSide * size && square(longest) < 2 * kSlimmest * area ? area : 0;
  }
  return even >= kEvenShare * all;
}

/// The vertices about a triangle, up to any crease.
Samples patch_about(const SurfaceMesh& mesh, int seed) {
  Samples patch;
  std::vector<int> triangles{seed};
  std::set<int> vertices;
  for (size_t next = 0; next < triangles.size() && vertices.size() < kPatchVertices; ++next)
    for (int t = triangles[next], h = 3 * t; h < 3 * t + 3; ++h) {
      if (vertices.insert(mesh.from(h)).second) {
        patch.points.push_back(mesh.vertices[mesh.from(h)]);
        patch.normals.push_back(normalized(mesh.area_vector(t)));
      }
      if (const int other = mesh.across(h); other != kNone && std::ranges::count(triangles, other) == 0 &&
                                            angle_between(mesh.area_vector(t), mesh.area_vector(other)) < kCrease)
        triangles.push_back(other);
    }
  return patch;
}

}  // namespace

bool is_scan(const SurfaceMesh& mesh, double size, double exact) {
  if (mesh.triangle_count() < kFewestTriangles || !is_evenly_fine(mesh, size)) return false;
  std::vector<int> all(kPatchVertices);
  for (int i = 0; i < count_of(all); ++i) all[i] = i;
  int curved = 0;
  int fitted = 0;
  for (int probe = 0; probe < kProbes; ++probe) {
    Samples patch =
        patch_about(mesh, static_cast<int>(wrapped(probe * std::numbers::phi, 0, 1) * mesh.triangle_count()));
    if (patch.points.size() < kPatchVertices) continue;
    patch.size = size;
    const auto points = std::span(patch.points).first(kPatchVertices);
    const Fitter fitter(patch, {exact}, all);
    if (largest_distance(fit_plane(points), points) <= exact) continue;
    ++curved;
    fitted += static_cast<int>(largest_distance(fitter.simplest({}, {}).surface, points) <= exact);
  }
  return curved >= kFewestCurved && fitted < kExactShare * curved;
}

}  // namespace trueup::scan
