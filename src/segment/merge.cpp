#include "segment/merge.hpp"

#include "segment/evidence.hpp"
#include "segment/grow.hpp"

namespace trueup {
namespace {

/// In tolerances: how far a region may lie from its neighbour's surface for a joint fit to be worth trying.
constexpr double kWorthRefitting = 100;

std::optional<Region> joined(const Regions& regions, const Region& large, const Region& small, double tolerance) {
  const bool has_evidence =
      is_plane(small.surface) ? regions.facet(small.facets[0]).vertices.size() > 3 : small.facets.size() > 3;
  if (has_evidence && small.surface.index() <= large.surface.index() && is_exact(regions, small)) {
    const bool alike = small.surface.index() == large.surface.index();
    tolerance = std::min(tolerance, std::max(kNearlyExact * regions.tolerances.noise, alike ? tolerance / 8 : 0));
  }
  // A cone or a torus beside a simpler face that nearly holds it is most likely that face's stray part.
  constexpr double kBenefitOfDoubt = 1.5;
  if (small.surface.index() > large.surface.index() && !small.proven) tolerance *= kBenefitOfDoubt;
  double error = 0;
  for (const int f : small.facets) {
    error = std::max(error, vertex_error(regions.graph, large.surface, f, kWorthRefitting * tolerance));
    if (error > kWorthRefitting * tolerance) return std::nullopt;
  }
  const Facet& widest =
      regions.facet(*std::ranges::max_element(small.facets, {}, [&](int f) { return regions.facet(f).width; }));
  // The chords must fit too: two circles of a sphere also lie on a cone.
  const Vec3 inside = projected(small.surface, widest.centroid);
  const double bulge = distance_to(small.surface, widest.centroid);
  if (dot(large.outward_normal(inside), small.outward_normal(inside)) < 0.5 ||
      distance_to(large.surface, inside) > std::max(error, tolerance) + 3 * bulge)
    return std::nullopt;
  Region both = large;
  both.facets.insert(both.facets.end(), small.facets.begin(), small.facets.end());

  both.proven = large.proven || (small.proven && small.surface.index() == large.surface.index());
  both.on_chords = large.on_chords || small.on_chords;
  if (error <= tolerance) return both;
  const auto surface = refit_within(regions, both, tolerance);
  if (!surface) return std::nullopt;
  both.surface = *surface;
  if (large.surface.index() != small.surface.index() && is_exact(regions, large) && !is_exact(regions, both))
    return std::nullopt;
  return both;
}

}  // namespace

void merge_regions(Regions& regions, double tolerance) {
  for (const int r : regions.largest_first())
    for (bool grew = true; grew;) {
      grew = false;
      for (const int other : regions.neighbours_of(r)) {
        if (is_plane(regions.all[r].surface) != is_plane(regions.all[other].surface)) continue;
        auto both = joined(regions, regions.all[r], regions.all[other], tolerance);
        if (!both) continue;
        regions.release(other);
        regions.replace(r, std::move(*both));
        grew = true;
      }
    }
}

}  // namespace trueup
