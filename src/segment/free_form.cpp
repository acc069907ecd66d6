#include "segment/free_form.hpp"

#include "segment/evidence.hpp"
#include "segment/merge.hpp"
#include "segment/polygons.hpp"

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

class Sorter {
 public:
  explicit Sorter(Regions& regions) : regions_(regions), part_(coarseness(regions)) {}

  bool is_smooth(int f, const Facet::Link& link) const {
    const double width = std::min(width_across(f, link), width_across(link.facet, link));
    return link.angle < std::clamp(kCreaseSteps * part_.step, kLeastCreaseLimit, kMostCreaseLimit) &&
           width * link.angle / 8 < std::max(kFreeFormSags * part_.sag, kFreeFormSagShare * regions_.tolerances.size);
  }

  /// Claims the facets that are too large, or have too many corners, to be chords.
  void claim_evident_planes() {
    std::vector<int> planes = regions_.free_facets();
    std::erase_if(planes, [&](int f) { return !is_evident_plane(f); });
    std::ranges::stable_sort(planes, std::greater{}, [&](int f) { return regions_.facet(f).area; });
    for (const int f : planes)
      if (regions_.is_free(f)) claim_plane(f);
  }

  void claim_plane(int f) {
    const int r = regions_.claim({regions_.facet(f).plane(), 1, {f}});
    for (size_t i = 0; i < regions_.all[r].facets.size(); ++i)
      for (const Facet::Link& link : regions_.facet(regions_.all[r].facets[i]).links)
        if (regions_.is_free(link.facet) && is_part_of_plane(r, link.facet)) regions_.add(r, link.facet);
  }

  std::vector<std::vector<int>> smooth_groups() const {
    return regions_.graph.components(regions_.free_facets(),
                                     [&](int f, const Facet::Link& link) { return is_smooth(f, link); });
  }

  /// Gives up the curved regions that are pieces of a free-form face, and then those beside them.
  void release_chance_fits() {
    for (bool changed = true; changed;) {
      changed = false;
      for (const int r : regions_.largest_first())
        if (!is_plane(regions_.all[r].surface) && is_chance_fit(r)) {
          regions_.release(r);
          changed = true;
        }
    }
  }

  double sag() const { return part_.sag; }

 private:
  double width_across(int f, const Facet::Link& link) const {
    const Facet& facet = regions_.facet(f);
    return (facet.vertices.size() == 3 ? 2 : 1) * facet.area / link.length;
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
      sagging = sagging || (ratio > 2 && width_across(f, link) * link.angle / 4 > 3 * part_.sag);
    }
    if (is_triangle) return false;
    return !joined || sagging || (wider && facet.width > 4 * part_.sag) ||
           (facet.vertices.size() > 8 && facet.width > 4 * part_.sag);
  }

  /// A vertex off the plane by the modeller's tolerance splits a planar face into facets.
  bool is_part_of_plane(int r, int f) const {
    const Region& plane = regions_.all[r];
    const Facet& facet = regions_.facet(f);
    const double loose = regions_.tolerances.loose;
    if (vertex_error(regions_.graph, plane.surface, f, loose) > loose) return false;
    return facet.width < loose || dot(plane.outward_normal(facet.centroid), facet.normal) > std::cos(kDegree);
  }

  /// A true face ends in a crease or runs tangent into another. A chance fit ends where the facets drift
  /// away from it, with a crease like those inside it.
  bool is_chance_fit(int r) const {
    const Region& region = regions_.all[r];
    double adrift = 0;
    double border = 0;
    for (const int f : region.facets)
      for (const Facet::Link& link : regions_.facet(f).links) {
        if (regions_.owner[link.facet] == r) continue;
        border += link.length;
        if (regions_.is_free(link.facet) && is_smooth(f, link)) adrift += link.length;
      }
    constexpr double kAdriftShare = 0.15;
    if (adrift < kAdriftShare * border) return false;
    if (region.on_chords) return false;
    if (evidence_for(regions_, region) != Evidence::certain) return true;
    std::vector<double> errors;
    for (const Vec3& point : support_of(regions_, region)) errors.push_back(distance_to(region.surface, point));
    return quantile(errors, 0.6) > regions_.tolerances.noise / 3;
  }

  Regions& regions_;
  Coarseness part_;
};

}  // namespace

std::vector<std::vector<int>> separate_free_form(Regions& regions) {
  Sorter sorter(regions);
  sorter.claim_evident_planes();
  absorb_slivers(regions, sorter.sag(), regions.tolerances.loose);
  sorter.release_chance_fits();
  std::vector<std::vector<int>> groups = sorter.smooth_groups();
  for (const std::vector<int>& group : groups)
    for (const int f : group)
      if (group.size() < kFewestChords && regions.is_free(f)) sorter.claim_plane(f);
  merge_regions(regions, regions.tolerances.loose);
  return sorter.smooth_groups();
}

}  // namespace trueup
