#include "segment/free_form.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/refine.hpp"
#include "segment/evidence.hpp"
#include "segment/extend.hpp"
#include "segment/islands.hpp"
#include "segment/merge.hpp"
#include "segment/seed_fit.hpp"
#include "segment/simplify.hpp"

namespace trueup {
namespace {

/// A free-form face's creases are at most this many of the part's steps, within these bounds.
constexpr double kCreaseSteps = 2;
constexpr double kLeastCreaseLimit = 25 * kDegree;
constexpr double kMostCreaseLimit = 38 * kDegree;
/// Its chords sag by at most this many of the part's sags, or this share of the size.
constexpr double kFreeFormSags = 4;
constexpr double kFreeFormSagShare = 4e-3;
/// A facet this many times wider than all that it runs into is a planar face.
constexpr double kPlaneWidths = 4;
constexpr size_t kFewestChords = 4;
/// A whole face may miss its primitive by this many loose tolerances; or, if many vertices are exact, sags.
constexpr double kWholeFit = 1.5;
constexpr double kChordZone = 1.3;

class FacetClassifier {
 public:
  explicit FacetClassifier(Regions& regions) : regions_(regions), part_(coarseness(regions)) {}

  bool is_smooth(int f, const Facet::Link& link) const {
    const double width = std::min(width_across(f, link), width_across(link.facet, link));
    return link.angle < std::clamp(kCreaseSteps * part_.step, kLeastCreaseLimit, kMostCreaseLimit) &&
           width * link.angle / 8 < std::max(kFreeFormSags * part_.sag, kFreeFormSagShare * regions_.tolerances.size);
  }

  /// Claims the facets that are too large, or have too many corners, to be chords.
  void claim_evident_planes() {
    std::vector<int> planes = regions_.free_facets();
    std::erase_if(planes, [&](int f) { return !is_evident_plane(f); });
    for (const int f : planes) claim_plane(f);
  }

  void claim_plane(int f) { regions_.claim({regions_.facet(f).plane(), 1, {f}}); }

  /// Claims a whole group if one primitive fits it: a face none of whose vertices is exact.
  bool claim_whole(const std::vector<int>& group) {
    constexpr size_t kMostFacets = 400;
    constexpr size_t kSpareVertices = 14;
    const double loose = regions_.tolerances.loose;
    const std::vector<Vec3> points = regions_.graph.points_of(group);
    std::optional<Region> region;
    if (const Plane plane = fit_plane(points); largest_distance(plane, points) < loose / 2) {
      const int largest = *std::ranges::max_element(group, {}, [&](int f) { return regions_.facet(f).area; });
      const bool has_triangles =
          std::ranges::any_of(group, [&](int f) { return regions_.facet(f).vertices.size() == 3; });
      if (has_triangles)
        region = {Plane{plane.origin, (dot(plane.axis, regions_.facet(largest).normal) < 0 ? -1 : 1) * plane.axis}, 1,
                  group};
    }
    for (const Shape shape : {Shape::cylinder, Shape::cone, Shape::sphere, Shape::torus}) {
      if (region || group.size() > kMostFacets || points.size() < kSpareVertices) break;
      const SeedFit fit = fit_seed(seed_of(regions_.graph, group), shape, loose);
      if (fit.error > std::max(kWholeFit * loose, kChordZone * part_.sag)) continue;
      region = region_on(regions_, refine_robustly(fit.surface, points, regions_.tolerances.noise), group);
      const bool fits = region && (fit.error < kWholeFit * loose || is_exact(regions_, *region));
      if (!fits || evidence_for(regions_, *region) != Evidence::certain) region.reset();
    }
    if (region) regions_.claim(std::move(*region));
    return region.has_value();
  }

  std::vector<std::vector<int>> smooth_groups() const {
    return regions_.graph.components(regions_.free_facets(),
                                     [&](int f, const Facet::Link& link) { return is_smooth(f, link); });
  }

  /// Splits a group of strips at the creases that are much sharper than its usual one.
  std::vector<std::vector<int>> split_at_creases(const std::vector<int>& group) const {
    constexpr double kSharper = 2.5;
    std::vector<double> angles{0};
    for (const int f : group)
      for (const Facet::Link& link : regions_.facet(f).links)
        if (regions_.is_free(link.facet) && is_smooth(f, link)) angles.push_back(link.angle);
    const double limit = std::max(kSharper * quantile(angles, 0.7), 1.2 * part_.step);
    return regions_.graph.components(group, [&](int f, const Facet::Link& link) {
      const bool strips = regions_.facet(f).vertices.size() > 3 || regions_.facet(link.facet).vertices.size() > 3;
      return is_smooth(f, link) && (!strips || link.angle < limit);
    });
  }

  /// Returns the groups of facets that stay free.
  std::vector<std::vector<int>> claim_all_but_free_form() {
    std::vector<std::vector<int>> groups;
    for (const std::vector<int>& group : smooth_groups())
      std::ranges::move(split_at_creases(group), std::back_inserter(groups));
    for (std::vector<int>& group : groups) {
      if (!claim_whole(group)) {
        if (group.size() >= kFewestChords) continue;
        for (const int f : group) claim_plane(f);
      }
      group.clear();
    }
    std::erase_if(groups, [](const std::vector<int>& group) { return group.empty(); });
    return groups;
  }

 private:
  double width_across(int f, const Facet::Link& link) const {
    const Facet& facet = regions_.facet(f);
    return (facet.vertices.size() == 3 ? 2 : 1) * facet.area / link.length;
  }

  /// Whether a facet is too wide, for the crease at a link, to be a chord of the curve that the next two strips follow.
  bool ends_fine_strips(int f, const Facet::Link& link) const {
    constexpr double kMuchWider = 3.2;
    constexpr double kWider = 1.2;
    constexpr double kFlatter = 0.6;
    const double own = width_across(f, link);
    const double first = width_across(link.facet, link);
    const bool is_wall = std::ranges::count_if(regions_.facet(f).links,
                                               [&](const Facet::Link& side) { return is_smooth(f, side); }) <= 2;
    const auto is_strip = [&](int other) { return regions_.facet(other).vertices.size() == 4; };
    return is_strip(link.facet) && std::ranges::any_of(regions_.facet(link.facet).links, [&](const Facet::Link& next) {
             if (next.facet == f || !regions_.is_free(next.facet) || next.length <= link.length / 2 ||
                 !is_smooth(link.facet, next) || !is_strip(next.facet))
               return false;
             const double second = width_across(next.facet, next);
             const double as_chord = next.angle * (own + first) / (first + second);
             return own > (is_wall && link.angle < kFlatter * as_chord ? kWider : kMuchWider) * std::max(first, second);
           });
  }

  bool is_evident_plane(int f) const {
    const Facet& facet = regions_.facet(f);
    const bool is_triangle = facet.vertices.size() == 3;
    bool joined = false;
    bool wider = true;
    bool sagging = false;
    for (const Facet::Link& link : facet.links) {
      if (!regions_.is_free(link.facet) || !is_smooth(f, link)) continue;
      joined = true;
      const double ratio = width_across(f, link) / width_across(link.facet, link);
      wider = wider && facet.area > kPlaneWidths * regions_.facet(link.facet).area;
      sagging =
          sagging || (ratio > 2 && width_across(f, link) * link.angle / 4 > 3 * part_.sag) || ends_fine_strips(f, link);
    }
    if (is_triangle) return false;
    return !joined || sagging || (wider && facet.width > 4 * part_.sag) ||
           (facet.vertices.size() > 8 && facet.width > 4 * part_.sag);
  }

  Regions& regions_;
  Coarseness part_;
};

}  // namespace

std::vector<std::vector<int>> separate_free_form(Regions& regions) {
  FacetClassifier classifier(regions);
  classifier.claim_evident_planes();
  extend_regions(regions, regions.tolerances.loose);
  absorb_slivers(regions, regions.tolerances.loose);

  std::vector<std::vector<int>> groups = classifier.claim_all_but_free_form();
  if (!groups.empty() && release_islands(regions)) groups = classifier.claim_all_but_free_form();
  merge_regions(regions, regions.tolerances.loose);
  return groups;
}

}  // namespace trueup
