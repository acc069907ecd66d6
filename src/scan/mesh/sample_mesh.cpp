#include "scan/mesh/sample_mesh.hpp"

#include <algorithm>

#include "geometry/repair/link.hpp"
#include "geometry/vector_tools.hpp"

namespace trueup::scan {
namespace {

constexpr int kFewestTriangles = 16;

void drop_scraps(repair::Draft& draft, bool keeps_islands) {
  std::vector<int> sizes(draft.shells.size());
  for (const int shell : draft.shell_of) ++sizes[shell];
  const double fewest = std::max<double>(kFewestTriangles, kScrap * draft.triangle_count());
  for (size_t s = 0; s < sizes.size(); ++s)
    if (keeps_islands && !draft.shells[s].closed && sizes[s] >= kFewestTriangles) sizes[s] = draft.triangle_count();
  if (std::ranges::none_of(sizes, [&](int size) { return size < fewest; })) return;
  for (int t = 0; t < draft.triangle_count(); ++t)
    if (sizes[draft.shell_of[t]] < fewest) draft.drop(t);
  draft.compact();
  orient_shells(draft);
}

}  // namespace

SampleMesh sample_mesh_of(SurfaceMesh mesh, bool keeps_islands) {
  repair::Draft draft{std::move(mesh)};
  draft.origins.resize(draft.triangles.size());
  drop_scraps(draft, keeps_islands);
  std::vector<int> sample_of = split_fans(draft);
  return {std::move(static_cast<SurfaceMesh&>(draft)), std::move(sample_of)};
}

SampleMesh without(SampleMesh sample_mesh, const std::function<bool(int triangle)>& goes) {
  repair::Draft draft{std::move(sample_mesh.mesh)};
  draft.origins.resize(draft.triangles.size());
  for (int t = 0; t < draft.triangle_count(); ++t)
    if (goes(t)) draft.drop(t);
  draft.compact();
  orient_shells(draft);
  SampleMesh rest = sample_mesh_of(std::move(static_cast<SurfaceMesh&>(draft)), true);
  for (int& sample : rest.sample_of) sample = sample_mesh.sample_of[sample];
  return rest;
}

void face_outward(SampleMesh& sample_mesh, std::span<const Vec3> normals) {
  if (std::ranges::all_of(sample_mesh.mesh.shells, &SurfaceMesh::Shell::closed)) return;
  repair::Draft draft{std::move(sample_mesh.mesh)};
  draft.origins.resize(draft.triangles.size());
  const Vec3 centre = mean_of<Vec3>(draft.vertices);
  std::vector<double> agreements(draft.shells.size());
  for (int t = 0; t < draft.triangle_count(); ++t) {
    const int v = draft.triangles[t][0];
    agreements[draft.shell_of[t]] +=
        dot(draft.area_vector(t), normals.empty() ? draft.vertices[v] - centre : normals[sample_mesh.sample_of[v]]);
  }
  for (int t = 0; t < draft.triangle_count(); ++t)
    if (agreements[draft.shell_of[t]] < 0) draft.reverse(t);
  sample_mesh.mesh = std::move(static_cast<SurfaceMesh&>(draft));
}

}  // namespace trueup::scan
