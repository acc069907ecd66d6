#include "geometry/mesh_repair.hpp"

#include <algorithm>
#include <utility>

#include "geometry/box_tree.hpp"
#include "geometry/repair/cracks.hpp"
#include "geometry/repair/doubles.hpp"
#include "geometry/repair/holes.hpp"
#include "geometry/repair/link.hpp"
#include "geometry/repair/shells.hpp"
#include "geometry/repair/slivers.hpp"
#include "geometry/repair/weld.hpp"

namespace trueup {
namespace {

using repair::Draft;
using repair::EdgeTable;

/// Shares of the mesh's diagonal. The rounding that repair acts on stays above the noise of arithmetic, and
/// below the size of real features even where the file is coarse.
constexpr double kLeastRounding = 1e-12;
constexpr double kMostRounding = 1e-4;

/// The widest crack that welding closes, as a share of the diagonal: about the sag of a usual tessellation.
constexpr double kWidestCrack = 1e-3;

/// Two copies of a point can differ by two roundings on each of three axes.
constexpr double kNoiseInRoundings = 3.5;

double diagonal(const Draft& draft) {
  Box box;
  for (const Vec3& p : draft.vertices) box.add(p);
  return box.diagonal();
}

/// Sets the twins, after mending the mesh if it has borders or doubled triangles. Returns the vertices welded.
int connect(Draft& draft, double rounding, double size) {
  EdgeTable edges(draft);
  // Doubled triangles go first, since they hide borders.
  if (!edges.regular() && has_doubled_triangles(draft, edges)) {
    drop_doubled_triangles(draft);
    edges = EdgeTable(draft);
  }
  const int before = draft.triangle_count();
  const int welded =
      edges.regular() ? 0 : close_cracks(draft, edges, kNoiseInRoundings * rounding, kWidestCrack * size);
  if (welded > 0) drop_doubled_triangles(draft);
  if (welded > 0 || draft.triangle_count() != before) edges = EdgeTable(draft);
  link_triangles(draft, edges, rounding);
  return welded;
}

/// Restores the numbering of shells and vertices after triangles have gone.
void renumber(Draft& draft) {
  orient_shells(draft);
  split_fans(draft);
}

RepairedMesh finish(Draft draft, size_t input_triangles, RepairCounts counts) {
  std::vector<int> triangle_of_input(input_triangles, kNone);
  for (int t = 0; t < draft.triangle_count(); ++t) {
    const auto [input, flipped] = draft.origins[t];
    if (input == kNone) continue;
    triangle_of_input[input] = t;
    if (flipped) ++counts.flipped_triangles;
  }
  counts.dropped_triangles = static_cast<int>(std::ranges::count(triangle_of_input, kNone));
  counts.open_edges = static_cast<int>(std::ranges::count(draft.twins, kNone));
  return {std::move(static_cast<SurfaceMesh&>(draft)), std::move(triangle_of_input), counts};
}

}  // namespace

RepairedMesh repair_mesh(const Mesh& input, double rounding, const std::function<bool(const SurfaceMesh&)>& keeps_holes,
                         Nesting nesting) {
  Draft draft = repair::weld_equal_vertices(input);
  const double size = diagonal(draft);
  rounding = std::clamp(rounding, kLeastRounding * size, kMostRounding * size);

  RepairCounts counts;
  counts.welded_vertices = connect(draft, rounding, size);
  if (!std::ranges::all_of(draft.shells, &SurfaceMesh::Shell::closed) && !(keeps_holes && keeps_holes(draft)))
    counts.closed_holes = fill_small_holes(draft);
  if (counts.closed_holes > 0) link_triangles(draft, EdgeTable(draft), rounding);
  split_fans(draft);
  if (remove_slivers(draft, rounding)) renumber(draft);
  if (drop_empty_shells(draft, rounding)) renumber(draft);
  nest_shells(draft, rounding, nesting);
  auto meeting = find_meeting_bodies(draft, input.materials, rounding, nesting);
  RepairedMesh repaired = finish(std::move(draft), input.triangles.size(), counts);
  repaired.meeting_bodies = std::move(meeting);
  repaired.nesting = nesting;
  return repaired;
}

void drop_slivers(RepairedMesh& repaired, double width) {
  Draft draft{repaired.mesh};
  for (int t = 0; t < draft.triangle_count(); ++t) draft.origins.push_back({t});
  if (!remove_slivers(draft, width)) return;
  renumber(draft);
  drop_empty_shells(draft, width);
  renumber(draft);
  nest_shells(draft, width, repaired.nesting);
  RepairedMesh rest = finish(std::move(draft), repaired.mesh.triangles.size(), {});
  for (int& t : repaired.triangle_of_input) t = t == kNone ? kNone : rest.triangle_of_input[t];
  repaired.counts.dropped_triangles += rest.counts.dropped_triangles;
  repaired.mesh = std::move(rest.mesh);
}

}  // namespace trueup
