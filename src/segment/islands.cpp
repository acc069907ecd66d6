#include "segment/islands.hpp"

#include <unordered_set>

#include "segment/chance_fits.hpp"
#include "segment/evidence.hpp"

namespace trueup {
namespace {

/// A planar face has this many times the area of the chords beside it.
constexpr double kPlaneAreas = 3;
constexpr double kLikeArea = 0.1;
/// A region with so many times the area of the free facets beside it is a face, and they are its scraps or blends.
constexpr double kExactAreas = 2;
constexpr double kInexactAreas = 8;

bool is_slight(const Regions& regions, const Region& region) {
  if (region.on_chords || region.proven) return false;
  if (is_plane(region.surface))
    return std::ranges::all_of(region.facets, [&](int f) { return regions.facet(f).vertices.size() <= 4; });
  const std::vector<Vec3> points = regions.graph.points_of(region.facets);
  const double noise = regions.tolerances.noise;
  if (distance_quantile(region.surface, points, 0.5) > noise / 2) return !is_broad(regions, region);
  return evidence_for(regions, region) != Evidence::certain || !is_proof(regions, region);
}

class Islands {
 public:
  explicit Islands(Regions& regions) : regions_(regions), kink_(widest_kink(regions)) {
    for (const Region& region : regions.all) slight_.push_back(!region.facets.empty() && is_slight(regions, region));
  }

  bool release() {
    bool any = false;
    for (bool changed = true; changed; any |= changed) {
      changed = false;
      for (const int r : regions_.largest_first())
        if (slight_[r] && is_island(r)) {
          regions_.release(r);
          changed = true;
        }
    }
    return any;
  }

 private:
  bool is_island(int r) const {
    const Region& region = regions_.all[r];
    double area = 0;
    double largest_beside = 0;
    double border = 0;
    double free = 0;
    double doubtful = 0;
    double sure = 0;
    for (const int f : region.facets) {
      area += regions_.facet(f).area;
      for (const Facet::Link& link : regions_.facet(f).links) {
        const int other = regions_.owner[link.facet];
        if (other == r) continue;
        border += link.length;
        if (link.angle > kink_) continue;
        const bool is_sure = other != kNone && !slight_[other];
        // A true face would be tangent to a sure one that it runs into.
        if (is_sure && !is_tangent(regions_, region, f, link)) continue;
        (other == kNone ? free : (is_sure ? sure : doubtful)) += link.length;
        if (!is_sure) largest_beside = std::max(largest_beside, regions_.facet(link.facet).area);
      }
    }
    if (free == 0) return false;
    // A strip like the next one is a chord, even at the end of its face.
    if (is_plane(region.surface) && std::abs(area / largest_beside - 1) < kLikeArea && doubtful + sure == 0)
      return true;
    if (is_plane(region.surface))
      return area < kPlaneAreas * count_of(region.facets) * largest_beside && free + doubtful > 0.55 * border;
    return free + doubtful > 1.5 * sure &&
           has_free_area(r, area / (is_exact(regions_, region) ? kExactAreas : kInexactAreas));
  }

  /// Whether the free facets that a region runs into, and those beyond them, have so much area.
  bool has_free_area(int r, double area) const {
    std::vector<int> queue = regions_.all[r].facets;
    std::unordered_set<int> seen;
    for (size_t i = 0; i < queue.size() && area > 0; ++i)
      for (const Facet::Link& link : regions_.facet(queue[i]).links)
        if (link.angle <= kink_ && regions_.is_free(link.facet) && seen.insert(link.facet).second) {
          queue.push_back(link.facet);
          area -= regions_.facet(link.facet).area;
        }
    return area <= 0;
  }

  Regions& regions_;
  double kink_;
  std::vector<bool> slight_;  ///< By region.
};

}  // namespace

bool release_islands(Regions& regions) { return Islands(regions).release(); }

}  // namespace trueup
