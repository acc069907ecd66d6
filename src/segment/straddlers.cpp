#include "segment/straddlers.hpp"

#include "geometry/primitive_ops.hpp"

namespace trueup {
namespace {

/// A planar face of more triangles is no accident.
constexpr size_t kMostAccidental = 4;
/// A triangle changes sides if it fits the other this many times better.
constexpr double kClearlyBetter = 2.5;
constexpr double kMostSags = 2;

class Splitter {
 public:
  Splitter(const SurfaceMesh& mesh, const Tolerances& tolerances, Segmentation& segmentation)
      : mesh_(mesh), tolerances_(tolerances), segmentation_(segmentation) {}

  /// Dissolves a small planar patch if curved neighbours hold all of its triangles between them.
  bool dissolve(const std::vector<int>& triangles) {
    const int own = segmentation_.patch_of[triangles[0]];
    std::vector<int> hosts;
    for (size_t round = 0; round < triangles.size(); ++round)
      for (const int t : triangles)
        if (const int host = segmentation_.patch_of[t] == own ? host_of(t, tolerances_.noise) : kNone; host != kNone)
          hosts.push_back(segmentation_.patch_of[t] = host);
    const bool all = hosts.size() == triangles.size();
    sort_unique(hosts);
    if (all && hosts.size() > 1) return true;
    for (const int t : triangles) segmentation_.patch_of[t] = own;
    return false;
  }

  /// Gives up the triangles at a plane's border that lie on a curved neighbour and only near the plane.
  void trim(const std::vector<int>& triangles, const Primitive& plane) {
    const int own = segmentation_.patch_of[triangles[0]];
    for (bool changed = true; changed;) {
      changed = false;
      for (const int t : triangles) {
        const double error = largest_distance(plane, mesh_.corners(t));
        if (segmentation_.patch_of[t] != own || error < tolerances_.noise / 3) continue;
        if (const int host = host_of(t, error / kClearlyBetter); host != kNone) {
          segmentation_.patch_of[t] = host;
          changed = true;
        }
      }
    }
  }

 private:
  int host_of(int t, double tolerance) const {
    const auto corners = mesh_.corners(t);
    const Vec3 normal = normalized(mesh_.area_vector(t));
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      if (mesh_.twins[h] == kNone) continue;
      const int id = segmentation_.patch_of[mesh_.across(h)];
      const MeshPatch& patch = segmentation_.patches[id];
      if (patch.kind != PatchKind::analytic || is_plane(patch.primitive) ||
          largest_distance(patch.primitive, corners) > tolerance)
        continue;
      const Offset centre = offset_from(patch.primitive, mean_of<Vec3>(corners));
      if (std::abs(centre.distance) <= kMostSags * segmentation_.sag &&
          (patch.reversed ? -1 : 1) * dot(centre.normal, normal) > std::cos(tolerances_.widest_step))
        return id;
    }
    return kNone;
  }

  const SurfaceMesh& mesh_;
  const Tolerances& tolerances_;
  Segmentation& segmentation_;
};

}  // namespace

void split_straddling_facets(const SurfaceMesh& mesh, const Tolerances& tolerances, Segmentation& segmentation) {
  std::vector<std::vector<int>> triangles(segmentation.patches.size());
  for (int t = 0; t < mesh.triangle_count(); ++t) triangles[segmentation.patch_of[t]].push_back(t);
  Splitter splitter(mesh, tolerances, segmentation);
  for (size_t p = 0; p < triangles.size(); ++p) {
    const MeshPatch& patch = segmentation.patches[p];
    if (patch.kind != PatchKind::analytic || !is_plane(patch.primitive)) continue;
    if (triangles[p].size() > kMostAccidental || !splitter.dissolve(triangles[p]))
      splitter.trim(triangles[p], patch.primitive);
  }
}

}  // namespace trueup
