#include "segment/extend.hpp"

#include "run/parallel.hpp"
#include "segment/evidence.hpp"
#include "segment/grow.hpp"

namespace trueup {
namespace {

/// A sliver's width, and any stray facet's bulge, in sags of the part.
constexpr double kSliverWidth = 12;
constexpr double kSliverBulge = 4;
constexpr double kFacetBulge = 2;
/// The share of the size by which a triangle may bulge when it is surrounded by one face and lies on it.
constexpr double kEnclosedBulge = 5e-3;

/// The faces around a facet: regions as they are, free facets as negative numbers.
std::vector<int> faces_around(const Regions& regions, int f) {
  std::vector<int> faces;
  for (const Facet::Link& link : regions.facet(f).links)
    faces.push_back(regions.is_free(link.facet) ? -1 - link.facet : regions.owner[link.facet]);
  sort_unique(faces);
  return faces;
}

/// A small planar face has another face on each side, and a crease to each.
bool may_be_own_face(const Regions& regions, int f) {
  return faces_around(regions, f).size() >= 3 &&
         std::ranges::none_of(regions.facet(f).links, [&](const Facet::Link& link) {
           return link.angle < kDegree ||
                  (regions.is_free(link.facet) && regions.facet(link.facet).vertices.size() == 3);
         });
}

/// Whether a facet near a region's surface can be one of its chords. A stray vertex makes triangles, so a
/// facet with more corners must fit well.
bool is_stray_chord(const Regions& regions, const Region& region, const Coarseness& own, int f, double tolerance) {
  const Facet& facet = regions.facet(f);
  const double noise = regions.tolerances.noise;
  const double error = vertex_error(regions.graph, region.surface, f, tolerance);
  if (error > tolerance) return false;
  if (facet.vertices.size() > 3 && facet.width > tolerance &&
      (error > std::max(kNearlyExact * noise, tolerance / 8) ||
       coarseness(regions.graph, region.surface, f).sag > kFacetBulge * own.sag + error))
    return false;
  const double tilt = angle_between(region.outward_normal(facet.centroid), facet.normal);
  if (may_be_own_face(regions, f)) return tilt < own.step / 2 + kDegree;
  return facet.width < tolerance || (tilt < own.step + 4 * error / facet.width && faces_along(regions, region, f));
}

void extend(Regions& regions, int r, double tolerance) {
  const Region& region = regions.all[r];
  const auto is_near = [&](const Facet::Link& link) {
    return regions.is_free(link.facet) &&
           vertex_error(regions.graph, region.surface, link.facet, tolerance) <= tolerance;
  };
  if (std::ranges::none_of(region.facets, [&](int f) { return std::ranges::any_of(regions.facet(f).links, is_near); }))
    return;
  Coarseness own;  // of its coarsest facet
  for (const int f : region.facets) {
    const Coarseness one = coarseness(regions.graph, region.surface, f);
    own = {std::max(own.step, one.step), std::max(own.sag, one.sag)};
  }
  const size_t before = region.facets.size();
  for (size_t i = 0; i < region.facets.size(); ++i)
    for (const Facet::Link& link : regions.facet(region.facets[i]).links)
      if (regions.is_free(link.facet) && is_stray_chord(regions, region, own, link.facet, tolerance))
        regions.add(r, link.facet);
  if (region.facets.size() == before) return;
  Region kept = region;
  kept.facets.resize(before);
  for (std::vector<int>& piece :
       regions.graph.components({region.facets.begin() + static_cast<int>(before), region.facets.end()})) {
    const Region added{region.surface, region.sense, std::move(piece)};
    if (!drifts_off(regions, added, largest_distance(added.surface, regions.graph.points_of(added.facets))))
      kept.facets.insert(kept.facets.end(), added.facets.begin(), added.facets.end());
  }
  regions.replace(r, std::move(kept));
}

int host_of_sliver(const Regions& regions, int f, const Coarseness& part, double tolerance) {
  const Facet& facet = regions.facet(f);
  const std::vector<int> around = faces_around(regions, f);
  const bool own_face = may_be_own_face(regions, f) || facet.vertices.size() > 3;
  std::pair<double, int> best{INFINITY, kNone};
  for (const int r : around) {
    const double error = r < 0 ? INFINITY : vertex_error(regions.graph, regions.all[r].surface, f, tolerance);
    if (error > tolerance) continue;
    const Region& region = regions.all[r];
    const Coarseness own = coarseness(regions.graph, region.surface, f);
    const bool exact = error <= regions.tolerances.noise;
    const bool enclosed = around.size() == 1 || (exact && !own_face);
    const bool sliver = facet.width <= (own_face || is_plane(region.surface) ? tolerance : kSliverWidth * part.sag) &&
                        (exact || around.size() <= 2);
    // A flat has other faces at both ends.
    const bool usual = own.step <= 1.2 * part.step && own.sag <= kFacetBulge * part.sag;
    const bool chord = exact && (usual || around.size() <= 2) && faces_along(regions, region, f);
    if ((enclosed && facet.vertices.size() == 3 && own.sag <= kEnclosedBulge * regions.tolerances.size) ||
        (sliver && own.sag <= kSliverBulge * part.sag) || (chord && own.sag <= kSliverBulge * part.sag))
      best = std::min(best, {error + own.sag, r});
  }
  return best.second;
}

}  // namespace

void extend_regions(Regions& regions, double tolerance) {
  const std::vector<int> order = regions.largest_first();
  std::vector<char> may_grow(regions.all.size());
  parallel_for(count_of(order), [&](int i) {
    const Region& region = regions.all[order[i]];
    may_grow[order[i]] = static_cast<char>(!is_plane(region.surface) && !is_exact(regions, region));
  });
  for (const int r : order) {
    if (may_grow[r] != 0) {
      Region grown = grow(regions, regions.all[r], tolerance);
      if (!is_chance_fit(regions, grown)) regions.replace(r, std::move(grown));
    }
    extend(regions, r, tolerance);
  }
}

void absorb_slivers(Regions& regions, double tolerance) {
  const Coarseness part = coarseness(regions);
  for (bool changed = true; changed;) {
    changed = false;
    for (const int f : regions.free_facets())
      if (const int host = host_of_sliver(regions, f, part, tolerance); host != kNone) {
        regions.add(host, f);
        changed = true;
      }
  }
}

}  // namespace trueup
