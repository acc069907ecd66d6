#include "scan/sharpen/flaws.hpp"

#include <utility>

#include "geometry/point_index.hpp"
#include "scan/sharpen/cover.hpp"

namespace trueup::scan {
namespace {

constexpr double kWidestGap = 0.3;  // spacings
constexpr double kLeastUpright = 0.2;
/// A region goes if it loses this share of its samples, or is left with so few.
constexpr double kLostShare = 0.3;
constexpr int kFewestLeft = 30;

/// By vertex: whether two primitives meet there. Other vertices have hardly moved.
std::vector<bool> find_sharpened(const Tessellation& tessellation) {
  const SurfaceMesh& mesh = tessellation.mesh;
  std::vector<int> last(mesh.vertices.size(), kNone);
  std::vector<bool> sharpened(mesh.vertices.size());
  for (int t = 0; t < mesh.triangle_count(); ++t)
    if (const int p = tessellation.segmentation.patch_of[t];
        tessellation.segmentation.patches[p].kind == PatchKind::analytic)
      for (const int v : mesh.triangles[t])
        if (const int before = std::exchange(last[v], p); before != kNone && before != p) sharpened[v] = true;
  return sharpened;
}

}  // namespace

std::vector<Fold> find_flaws(const Tessellation& tessellation, const Precision& precision) {
  const SurfaceMesh& mesh = tessellation.mesh;
  const std::vector<bool> sharpened = find_sharpened(tessellation);
  std::vector<Fold> flaws;
  for (int t = 0; t < mesh.triangle_count(); ++t) {
    const int region = tessellation.segmentation.patch_of[t];
    const MeshPatch& patch = tessellation.segmentation.patches[region];
    if (patch.kind != PatchKind::analytic ||
        std::ranges::none_of(mesh.triangles[t], [&](int v) { return sharpened[v]; }))
      continue;
    const auto corners = mesh.corners(t);
    for (const Vec3& corner : corners)
      if (distance_to(patch.primitive, corner) > kWidestGap * precision.spacing) flaws.push_back({corner, region});
    const Vec3 up = (patch.reversed ? -1 : 1) * offset_from(patch.primitive, mean_of<Vec3>(corners)).normal;
    if (dot(normalized(mesh.area_vector(t)), up) >= kLeastUpright) continue;
    // A long sliver is at fault at its short end.
    const auto side = [&](int k) { return norm(corners[k] - corners[(k + 1) % 3]); };
    const int shortest = std::ranges::min({0, 1, 2}, {}, side);
    flaws.push_back({mix(corners[shortest], corners[(shortest + 1) % 3], 0.5), region});
  }
  return flaws;
}

void patch_flaws(Regions& regions, std::span<const Vec3> flaws, int rings) {
  const PointIndex index(regions.samples.points);
  Walker walker(regions.samples);
  const int patch = regions.add(std::nullopt, {});
  std::vector<int> losses(regions.all.size());
  for (const Vec3& flaw : flaws)
    for (const int i : walker.gather(index.nearest(flaw), 1 + 3 * rings * (rings + 1), [](int) { return true; }))
      if (!regions.all[regions.labels[i]].drilled) ++losses[std::exchange(regions.labels[i], patch)];
  for (int r = 0; r < patch; ++r)
    if (const int count = count_of(regions.all[r].members);
        !regions.all[r].surface ||
        (losses[r] > 0 && (losses[r] > kLostShare * count || count - losses[r] < kFewestLeft)))
      for (const int i : regions.all[r].members) regions.labels[i] = patch;
  fill_in(regions);
}

}  // namespace trueup::scan
