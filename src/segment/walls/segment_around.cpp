#include "segment/walls/segment_around.hpp"

#include <map>
#include <utility>

#include "geometry/runs.hpp"
#include "part/wall_surface.hpp"

namespace trueup::walls {
namespace {

/// Some of a mesh's triangles, in this order, as an open mesh on the same vertices.
SurfaceMesh part_of(const SurfaceMesh& mesh, std::span<const int> triangles) {
  std::vector<int> place_of(mesh.triangles.size(), kNone);
  for (int i = 0; i < count_of(triangles); ++i) place_of[triangles[i]] = i;
  SurfaceMesh part{.vertices = mesh.vertices, .shells = mesh.shells};
  for (const int t : triangles) {
    part.triangles.push_back(mesh.triangles[t]);
    part.shell_of.push_back(mesh.shell_of[t]);
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      const int other = mesh.across(h) == kNone ? kNone : place_of[mesh.across(h)];
      part.twins.push_back(other == kNone ? kNone : 3 * other + mesh.twins[h] % 3);
    }
  }
  return part;
}

/// By triangle: the first of those that are connected to it and have the same owner.
std::vector<int> pieces_of(const SurfaceMesh& mesh, std::span<const int> owners) {
  return find_components(mesh.triangle_count(), [&](int t, const auto& visit) {
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (mesh.twins[h] > h && owners[mesh.across(h)] == owners[t]) visit(mesh.across(h));
  });
}

/// A cut that nearly touches a wall shaves the tips off its zigzag. The true surfaces do not meet there, so a wall
/// takes in the islands that lie within its sag.
void absorb_islands(const SurfaceMesh& mesh, std::span<const WallFace> faces, std::vector<int>& owners) {
  const std::vector<int> pieces = pieces_of(mesh, owners);
  std::map<int, std::vector<int>> islands;
  for (int t = 0; t < mesh.triangle_count(); ++t)
    if (owners[t] == kNone) islands[pieces[t]].push_back(t);
  for (const auto& [first, triangles] : islands) {
    std::vector<int> around;
    for (const int t : triangles)
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (const int other = mesh.across(h); other != kNone && pieces[other] != first) around.push_back(owners[other]);
    sort_unique(around);
    if (around.size() != 1 || !faces[around[0]].patch.wall) continue;
    const WallFace& face = faces[around[0]];
    const auto is_near = [&](const Vec3& point) { return face.patch.wall->distance(point) <= face.sag; };
    const auto lies_near = [&](int t) {
      return is_near(mean_of<Vec3>(mesh.corners(t))) && std::ranges::all_of(mesh.corners(t), is_near);
    };
    if (!std::ranges::all_of(triangles, lies_near)) continue;
    for (const int t : triangles) owners[t] = around[0];
  }
}

}  // namespace

Segmented segment_around(std::span<const WallFace> faces, const SurfaceMesh& mesh, double rounding,
                         std::optional<double> tolerance, std::optional<int> min_sides, const Deadline& deadline) {
  std::vector<int> owners(mesh.triangles.size(), kNone);
  for (int f = 0; f < count_of(faces); ++f)
    for (const int t : faces[f].triangles) owners[t] = f;
  absorb_islands(mesh, faces, owners);
  // What is left may have too few flats to show a rounding that the digits hide.
  for (const WallFace& face : faces) rounding = std::max(rounding, face.rounding);
  const std::vector<int> rest = select_indices(mesh.triangle_count(), [&](int t) { return owners[t] == kNone; });
  Segmented whole =
      rest.empty() ? Segmented{} : segment_mesh(part_of(mesh, rest), rounding, tolerance, min_sides, deadline);
  whole.errors = {size_of(mesh), rounding, whole.errors.scatter};
  whole.tolerances = estimate_tolerances(whole.errors, tolerance, min_sides);

  Segmentation& all = whole.segmentation;
  const std::vector<int> patch_of = std::exchange(all.patch_of, std::vector<int>(owners.size()));
  const std::vector<int> facet_of = std::exchange(all.facet_of, std::vector<int>(owners.size()));
  for (size_t i = 0; i < rest.size(); ++i) {
    all.patch_of[rest[i]] = patch_of[i];
    all.facet_of[rest[i]] = facet_of[i];
  }
  const std::vector<int> pieces = pieces_of(mesh, owners);
  for (int t = 0; t < mesh.triangle_count(); ++t) {
    if (owners[t] == kNone) continue;
    all.patch_of[t] = pieces[t] == t ? count_of(all.patches) : all.patch_of[pieces[t]];
    all.facet_of[t] = mesh.triangle_count() + t;
    if (pieces[t] == t) all.patches.push_back(faces[owners[t]].patch);
    all.sag = std::max(all.sag, faces[owners[t]].sag);
  }
  return whole;
}

}  // namespace trueup::walls
