#include "segment/segment_tessellation.hpp"

#include "geometry/refine.hpp"
#include "run/parallel.hpp"
#include "segment/candidates.hpp"
#include "segment/chance_fits.hpp"
#include "segment/choose.hpp"
#include "segment/creases.hpp"
#include "segment/extend.hpp"
#include "segment/free_form.hpp"
#include "segment/improve.hpp"
#include "segment/ledges.hpp"
#include "segment/merge.hpp"
#include "segment/polygons.hpp"
#include "segment/share_surfaces.hpp"
#include "segment/simplify.hpp"
#include "segment/small_faces.hpp"

namespace trueup {
namespace {

/// So many triangles may be fitted, and so many more for each one of the mesh.
constexpr std::pair<std::int64_t, std::int64_t> kImproving{3'000'000, 100};

void refit_all(Regions& regions, double tolerance) {
  parallel_for(count_of(regions.all), [&](int r) {
    Region& region = regions.all[r];
    if (region.facets.empty()) return;
    std::vector<Vec3> points = regions.graph.points_of(region.facets);
    simplify(regions, region, points, tolerance);
    if (!is_plane(region.surface) && evidence_for(regions, region, points) != Evidence::certain) return;
    if (region.on_chords) points = support_of(regions, region);
    region.surface = refine_robustly(region.surface, points, regions.tolerances.noise);
  });
}

/// Each claim leaves the rest in smaller pieces, whose seeds no longer stray into a neighbour.
void claim_certain_faces(Regions& regions, CandidateSearch& search, double tolerance) {
  constexpr int kMostRounds = 4;
  const auto is_certain = [&](const Candidate& candidate) {
    return candidate.evidence == Evidence::certain && !is_chance_fit(regions, candidate.region);
  };
  extend_regions(regions, tolerance);
  for (int round = 0; round < kMostRounds; ++round)
    if (choose(regions, search.run(tolerance), is_certain) == 0) break;
  absorb_slivers(regions, regions.tolerances.noise);
  merge_regions(regions, tolerance);
  refit_all(regions, tolerance);
}

/// At ever wider tolerances. False if the search was cut short.
bool search_faces(Regions& regions, const Deadline& deadline) {
  const Tolerances& tolerances = regions.tolerances;
  CandidateSearch search(regions, deadline);
  const double middle = std::sqrt(tolerances.noise * tolerances.searched);

  claim_certain_faces(regions, search, tolerances.noise);
  mark_proven(regions);
  complete_cut_polygons(regions, 2 * tolerances.noise);
  claim_certain_faces(regions, search, middle);
  if (!deadline.has_passed()) settle_small_faces(regions, search, 2 * tolerances.noise);
  claim_certain_faces(regions, search, tolerances.searched);
  if (!deadline.has_passed()) settle_small_faces(regions, search, middle);
  return !search.was_cut_short();
}

Segmentation collect(const Regions& regions, const std::vector<std::vector<int>>& free_form) {
  Segmentation result{.patch_of = std::vector<int>(regions.graph.facet_of.size(), kNone),
                      .facet_of = regions.graph.facet_of};
  const auto add = [&](MeshPatch patch, const std::vector<int>& facets) {
    for (const int f : facets)
      for (const int t : regions.facet(f).triangles) result.patch_of[t] = count_of(result.patches);
    result.patches.push_back(std::move(patch));
  };
  for (const Region& region : regions.all)
    for (const std::vector<int>& piece : regions.graph.components(region.facets))
      add({.kind = PatchKind::analytic, .primitive = region.surface, .reversed = region.sense < 0}, piece);
  for (const std::vector<int>& group : free_form)
    add({.kind = PatchKind::spline, .fallback = "no primitive fits it"}, group);
  result.sag = coarseness(regions).sag;
  return result;
}

void improve_by_cost(const Regions& regions, Segmentation& segmentation, const Deadline& deadline) {
  const Cost cost(regions.graph, regions.tolerances, habits_of(regions.graph.mesh, segmentation, regions.tolerances));
  Partition partition(cost, segmentation);
  const Budget budget(kImproving.first + kImproving.second * cost.mesh().triangle_count(), deadline);
  segmentation.cut_short |= !improve(partition, cost, budget);
  partition.write_to(segmentation);
  const Habits habits = habits_of(cost.mesh(), segmentation, regions.tolerances);
  segmentation.sag = habits.deepest_sag;
  close_ledges(partition, cost, habits.rule.sag);
  partition.write_to(segmentation);
}

}  // namespace

Segmentation segment_tessellation(const SurfaceMesh& mesh, const Tolerances& tolerances, const Deadline& deadline) {
  const FacetGraph graph = find_facets(mesh, tolerances.noise);
  Regions regions(graph, tolerances);
  const bool cut_short = !search_faces(regions, deadline);
  refit_all(regions, tolerances.searched);
  merge_regions(regions, tolerances.searched);
  release_chance_fits(regions);
  extend_regions(regions, tolerances.loose);
  merge_regions(regions, tolerances.loose);
  refit_all(regions, tolerances.loose);

  const auto free_form = separate_free_form(regions);
  if (tolerances.min_sides) flatten_polygons(regions, *tolerances.min_sides);
  refit_all(regions, tolerances.loose);
  Segmentation segmentation = collect(regions, free_form);
  segmentation.cut_short = cut_short;
  improve_by_cost(regions, segmentation, deadline);
  part_at_creases(mesh, tolerances, segmentation);
  share_surfaces(mesh, tolerances.noise, segmentation);
  return segmentation;
}

}  // namespace trueup
