#include "segment/merge.hpp"

#include "segment/evidence.hpp"
#include "segment/grow.hpp"

namespace trueup {
namespace {

/// In tolerances: how far a region may lie from its neighbour's surface for a joint fit to be worth trying.
constexpr double kWorthRefitting = 100;

std::optional<Region> joined(const Regions& regions, const Region& large, const Region& small, double tolerance) {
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
  both.on_chords = large.on_chords || small.on_chords;
  if (error <= tolerance) return both;
  const auto surface = refit_within(regions, both, tolerance);
  if (!surface) return std::nullopt;
  both.surface = *surface;
  return both;
}

}  // namespace

void extend_regions(Regions& regions, double tolerance) {
  for (const int r : regions.largest_first())
    if (!is_plane(regions.all[r].surface)) regions.replace(r, grow(regions, regions.all[r], tolerance));
}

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

void absorb_slivers(Regions& regions, double sag, double tolerance) {
  constexpr double kSliverSags = 8;
  const auto best_host = [&](int f) {
    const Facet& facet = regions.facet(f);
    std::pair<double, int> best{INFINITY, kNone};
    for (const Facet::Link& link : facet.links) {
      if (regions.is_free(link.facet)) continue;
      const Primitive& surface = regions.all[regions.owner[link.facet]].surface;
      const double error = vertex_error(regions.graph, surface, f, tolerance);
      if (error > tolerance) continue;
      if (const double bulge = coarseness(regions.graph, surface, f).sag; bulge <= 4 * sag)
        best = std::min(best, {error + bulge, regions.owner[link.facet]});
    }
    return best.second;
  };
  for (bool changed = true; changed;) {
    changed = false;
    for (const int f : regions.free_facets()) {
      const Facet& facet = regions.facet(f);
      if (facet.width > (facet.triangles.size() == 1 ? kSliverSags * sag : tolerance)) continue;
      if (const int host = best_host(f); host != kNone) {
        regions.add(host, f);
        changed = true;
      }
    }
  }
}

}  // namespace trueup
