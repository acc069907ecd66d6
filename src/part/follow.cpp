#include "part/follow.hpp"

#include "geometry/carry.hpp"
#include "geometry/intersect.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/runs.hpp"
#include "geometry/small_matrix.hpp"

namespace trueup {
namespace {

/// Edges and corners find their surfaces from a vertex within this share of the size. Moving it could only do harm
/// where they nearly touch.
constexpr double kSlightMove = 2e-4;
/// A scan's vertices are snapped to them from a spacing away, but in a coarse one only from so far.
constexpr double kSnappedMove = 3e-3;

/// However far; but not along surfaces that touch.
Vec3 settled(std::span<const Primitive> surfaces, Vec3 point, double noise) {
  constexpr int kMostSteps = 40;
  constexpr double kDamping = 1e-3;
  for (int i = 0; i < kMostSteps; ++i) {
    const Vec3 step = step_towards(surfaces, point, kDamping);
    point += step;
    if (norm(step) < kDamping * noise) break;
  }
  return point;
}

/// By patch. A nearly flat face's axis may have gone far while the face itself stayed.
std::vector<bool> find_moved(const SurfaceMesh& mesh, const Segmentation& before, const Segmentation& after,
                             double limit) {
  const std::vector<int> found = gather_runs(mesh.triangle_count(), [&](const Run& run, std::vector<int>& patches) {
    for (int t = run.begin; t < run.end; ++t) {
      const int p = after.patch_of[t];
      const auto has_moved = [&](const Vec3& corner) {
        return distance_to(after.patches[p].primitive, projected(before.patches[p].primitive, corner)) > limit;
      };
      if (after.patches[p].kind == PatchKind::analytic && (patches.empty() || patches.back() != p) &&
          std::ranges::any_of(mesh.corners(t), has_moved))
        patches.push_back(p);
    }
  });
  std::vector<bool> moved(after.patches.size());
  for (const int p : found) moved[p] = true;
  return moved;
}

}  // namespace

std::optional<SurfaceMesh> follow_surfaces(const SurfaceMesh& mesh, const Segmentation& before,
                                           const Segmentation& after, const Precision& precision) {
  const double slight = std::clamp(precision.spacing, kSlightMove * precision.size, kSnappedMove * precision.size);
  const std::vector<bool> has_moved = find_moved(mesh, before, after, slight);
  if (std::ranges::count(has_moved, true) == 0) return std::nullopt;
  std::vector<std::vector<int>> patches_at(mesh.vertices.size());
  for (int t = 0; t < mesh.triangle_count(); ++t)
    for (const int v : mesh.triangles[t])
      if (const int p = after.patch_of[t];
          after.patches[p].kind == PatchKind::analytic && std::ranges::find(patches_at[v], p) == patches_at[v].end())
        patches_at[v].push_back(p);

  std::vector<Vec3> vertices = mesh.vertices;
  parallel_for(mesh.vertex_count(), [&](int v) {
    const Vec3& point = mesh.vertices[v];
    std::vector<Primitive> surfaces;
    Vec3 start = point;
    bool follows = false;
    for (const int p : patches_at[v]) {
      const Primitive& old = before.patches[p].primitive;
      const Primitive& now = surfaces.emplace_back(after.patches[p].primitive);
      follows |= has_moved[p];
      if (!has_moved[p] || is_plane(now)) continue;
      const Vec3 move = carried(old, now, projected(old, point)) - projected(old, point);
      if (norm(move) > norm(start - point)) start = point + move;
    }
    if (follows) vertices[v] = settled(surfaces, start, precision.noise);
  });

  SurfaceMesh moved = mesh;
  moved.vertices = std::move(vertices);
  moved.moved = true;
  return moved;
}

}  // namespace trueup
