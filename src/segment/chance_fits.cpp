#include "segment/chance_fits.hpp"

#include <map>

#include "geometry/refine.hpp"
#include "segment/evidence.hpp"
#include "segment/polygons.hpp"

namespace trueup {
namespace {

/// A free facet of at most this many times the area of its neighbour may be a chord of the same face.
constexpr double kLikeSize = 5;
/// A crease of at most this many of the part's steps may lie inside a smooth face.
constexpr double kKinkSteps = 1.6;
constexpr double kLeastStep = 8 * kDegree;
/// A facet within this many times a region's own errors has only drifted off it.
constexpr double kDrift = 40;
/// So many bands in a row about one axis, with slight creases between, are one surface of revolution.
constexpr size_t kFewestBands = 6;

struct Verdict {
  Primitive plain;   ///< Fitted to all the vertices alike.
  double error = 0;  ///< Most vertices lie this near to it.
  bool doubtful = false;
  bool weak = false;
  bool narrow = false;  ///< Even if it is exact, it may be one row across a blend.
  bool suspect() const { return doubtful || weak; }
};

double turn_of(const Regions& regions, const Region& region) {
  const auto farthest_from = [&](const Vec3& normal) {
    return regions
        .facet(std::ranges::min(region.facets, {}, [&](int f) { return dot(regions.facet(f).normal, normal); }))
        .normal;
  };
  const Vec3 one = farthest_from(regions.facet(region.facets[0]).normal);
  return angle_between(one, farthest_from(one));
}

/// Whether a ruled region is much shorter than it is wide, and has few creases: it may be one row across a blend.
bool is_row(const Regions& regions, const Region& region, double turn) {
  constexpr double kShort = 0.5;
  constexpr double kFewCreases = 0.4;
  if (!is_ruled(region.surface)) return false;
  const FacetSet members(regions.graph, region.facets);
  double area = 0;
  double border = 0;
  double creased = 0;
  for (const int f : region.facets) {
    area += regions.facet(f).area;
    for (const Facet::Link& link : regions.facet(f).links) {
      if (members.contains(link.facet)) continue;
      border += link.length;
      creased += link.angle > kKinkSteps * 2 * kLeastStep ? link.length : 0;
    }
  }
  return creased < kFewCreases * border && area < kShort * square(radius_of(region.surface) * turn);
}

class ChanceFitFilter {
 public:
  explicit ChanceFitFilter(Regions& regions) : regions_(regions), kink_(widest_kink(regions)) {
    for (const Region& region : regions.all)
      verdicts_.push_back(region.facets.empty() || region.on_chords || is_broad(regions, region) ? Verdict{}
                                                                                                 : judge(region));
  }

  void release_suspects() {
    for (bool changed = true; changed;) {
      changed = false;
      for (const int r : regions_.largest_first())
        if ((verdicts_[r].suspect() || verdicts_[r].narrow) && lies_in_free_form(r)) {
          regions_.release(r);
          changed = true;
        }
    }
  }

  void release_bands() {
    std::vector<bool> seen(regions_.all.size());
    for (const int first : regions_.largest_first()) {
      if (seen[first]) continue;
      const auto axis = axis_of(regions_.all[first].surface);
      if (!axis || !is_band(first, *axis)) continue;
      std::vector<int> bands{first};
      size_t odd_joints = 1;
      seen[first] = true;
      for (size_t i = 0; i < bands.size(); ++i)
        for (const auto& [next, tangent] : next_bands(bands[i], *axis))
          if (!seen[next]) {
            seen[next] = true;
            bands.push_back(next);
            // A designer puts straight stretches between arcs.
            odd_joints +=
                tangent && (is_ruled(regions_.all[next].surface) || is_ruled(regions_.all[bands[i]].surface)) ? 0 : 1;
          }
      if (odd_joints < kFewestBands) continue;
      for (const int band : bands)
        if (!is_broad(regions_, regions_.all[band])) regions_.release(band);
    }
  }

 private:
  Verdict judge(const Region& region) const {
    const std::vector<Vec3> points = support_of(regions_, region);
    Verdict verdict{refine(region.surface, points, regions_.tolerances.noise)};
    verdict.error = distance_quantile(verdict.plain, points, 0.9);
    verdict.narrow = is_ruled(region.surface);
    if (region.proven) return verdict;
    verdict.doubtful = verdict.error > regions_.tolerances.noise / 2;
    verdict.weak = evidence_for(regions_, region) != Evidence::certain &&
                   (verdict.doubtful || !is_ruled(region.surface) ||
                    count_tangent_neighbours(regions_, region) < (region.facets.size() < 3 ? 2 : 1));
    return verdict;
  }

  /// Whether the face may go on across this link.
  bool is_open(int r, int f, const Facet::Link& link) const {
    const Facet& other = regions_.facet(link.facet);
    if (link.angle > kink_) return false;
    if (regions_.is_free(link.facet))
      return other.area < kLikeSize * regions_.facet(f).area && !is_tangent(regions_, regions_.all[r], f, link);
    return verdicts_[regions_.owner[link.facet]].suspect();
  }

  bool lies_in_free_form(int r) const {
    const Region& region = regions_.all[r];
    const Verdict& verdict = verdicts_[r];
    const double reach = std::min(kDrift * verdict.error, 3 * regions_.tolerances.loose);
    double area = 0;
    double border = 0;
    double kinked = 0;
    double drifting = 0;
    size_t touching = 0;
    for (const int f : region.facets) {
      const double before = kinked;
      area += regions_.facet(f).area;
      for (const Facet::Link& link : regions_.facet(f).links) {
        if (regions_.owner[link.facet] == r) continue;
        border += link.length;
        if (!is_open(r, f, link)) continue;
        if (regions_.is_free(link.facet) || !is_tangent(regions_, region, f, link)) kinked += link.length;
        if (vertex_error(regions_.graph, verdict.plain, link.facet, reach) <= reach) drifting += link.length;
      }
      touching += kinked > before ? 1 : 0;
    }
    const bool is_kinked_row = kinked > (verdict.doubtful ? 0.3 : 0.55) * border && 2 * touching > region.facets.size();
    const bool drifts = verdict.doubtful && drifting > std::min(0.1 * border, 1.5 * area / border);
    return is_kinked_row || (verdict.weak && kinked > 0.25 * border) ||
           (drifts && !(is_ruled(region.surface) && is_exact(regions_, region)));
  }

  /// Whether a region has so few rings about the axis that it may be a piece of any turned outline.
  bool is_band(int r, const Axis& axis) const {
    constexpr int kMostRings = 5;
    const Region& region = regions_.all[r];
    return is_ruled(region.surface) ||
           (!is_plane(region.surface) &&
            count_rings(regions_.graph.points_of(region.facets), axis, regions_.tolerances.noise) <= kMostRings);
  }

  /// The bands that follow region `r` about the axis with a slight crease at most, and whether each is tangent to it.
  std::map<int, bool> next_bands(int r, const Axis& axis) const {
    std::map<int, bool> bands;
    for (const int f : regions_.all[r].facets)
      for (const Facet::Link& link : regions_.facet(f).links) {
        const int other = regions_.owner[link.facet];
        if (other == kNone || other == r || link.angle > kink_ || bands.contains(other)) continue;
        const std::array ends{regions_.graph.start_of(link), regions_.graph.end_of(link)};
        if (count_rings(ends, axis, regions_.tolerances.noise) == 1)
          bands[other] = is_tangent(regions_, regions_.all[r], f, link);
      }
    std::erase_if(bands, [&](const auto& band) { return !is_band(band.first, axis); });
    return bands;
  }

  Regions& regions_;
  double kink_;
  std::vector<Verdict> verdicts_;  ///< By region.
};

}  // namespace

double widest_kink(const Regions& regions) { return kKinkSteps * std::max(kLeastStep, coarseness(regions).step); }

bool is_proof(const Regions& regions, const Region& region) {
  constexpr double kLeastTurn = 14 * kDegree;
  constexpr double kWideTurn = 25 * kDegree;
  constexpr size_t kManyFacets = 8;
  const double error = distance_quantile(region.surface, support_of(regions, region), 0.9) / regions.tolerances.noise;
  const double turn = turn_of(regions, region);
  // Any short stretch of a smooth face fits to the last digit, but only just.
  if (error <= 0.1) return turn >= kLeastTurn || region.facets.size() >= kManyFacets;
  if (is_row(regions, region, turn)) return false;
  return error <= 1.0 / 3 ? turn >= kLeastTurn : error <= 2 && turn >= kWideTurn && is_ruled(region.surface);
}

void mark_proven(Regions& regions) {
  for (Region& region : regions.all) {
    if (region.facets.empty()) continue;
    region.proven = is_proof(regions, region);
  }
}

void release_chance_fits(Regions& regions) {
  ChanceFitFilter review(regions);
  review.release_bands();
  review.release_suspects();
}

}  // namespace trueup
