#include "segment/grow.hpp"

#include "geometry/index_set.hpp"
#include "geometry/refine.hpp"
#include "geometry/sampling.hpp"
#include "run/parallel.hpp"
#include "segment/evidence.hpp"

namespace trueup {
namespace {

/// A surface fitted to few vertices is off by up to this many tolerances at the next facet.
constexpr double kNearMiss = 60;
constexpr int kMostNearMisses = 3;
/// A facet that sags this many times more than those around it is a flat, such as a D-shaft's.
constexpr double kFlatSag = 2.6;

class Growth {
 public:
  Growth(const Regions& regions, Region region, double tolerance)
      : regions_(regions), region_(std::move(region)), tolerance_(tolerance) {
    for (const int f : region_.facets) seen_.insert(f);
    for (const int f : region_.facets) look_around(f);
  }

  Region run() && {
    for (;;) {
      if (flood()) {
        region_.surface = refit_within(regions_, region_, tolerance_).value_or(region_.surface);
      } else if (!reach_near_miss()) {
        return std::move(region_);
      }
    }
  }

 private:
  void look_around(int f) {
    for (const Facet::Link& link : regions_.facet(f).links)
      if (regions_.is_free(link.facet) && regions_.is_smooth(link) && seen_.insert(link.facet))
        frontier_.push_back(link.facet);
  }

  bool flood() {
    const size_t before = region_.facets.size();
    std::vector<int> refused;
    while (!frontier_.empty()) {
      const int f = frontier_.back();
      frontier_.pop_back();
      if (vertex_error(regions_.graph, region_.surface, f, tolerance_) <= tolerance_ &&
          faces_along(regions_, region_, f)) {
        region_.facets.push_back(f);
        look_around(f);
      } else {
        refused.push_back(f);
      }
    }
    frontier_ = std::move(refused);
    return region_.facets.size() > before;
  }

  /// Takes one facet that misses the surface as it stands, but not the surface refitted with it.
  bool reach_near_miss() {
    const double reach = kNearMiss * tolerance_;
    std::vector<std::pair<double, int>> misses;
    for (const int f : frontier_)
      if (const double error = vertex_error(regions_.graph, region_.surface, f, reach);
          error <= reach && faces_along(regions_, region_, f))
        misses.emplace_back(error, f);
    std::sort(misses.begin(), misses.end());
    // The more vertices hold a surface, the less one more can move it.
    const double movable = tolerance_ * (1 + kNearMiss * 16 / count_of(region_.facets));
    for (int i = 0; i < std::min(kMostNearMisses, count_of(misses)) && misses[i].first <= movable; ++i) {
      const int f = misses[i].second;
      region_.facets.push_back(f);
      if (const auto surface = refit_within(regions_, region_, tolerance_)) {
        region_.surface = *surface;
        std::erase(frontier_, f);
        look_around(f);
        return true;
      }
      region_.facets.pop_back();
    }
    return false;
  }

  const Regions& regions_;
  Region region_;
  double tolerance_;
  IndexSet<> seen_;
  std::vector<int> frontier_;
};

void drop_flats(const Regions& regions, Region& region) {
  const FacetSet members(regions.graph, std::move(region.facets));
  region.facets = members.members();
  std::vector<double> sags(region.facets.size());
  parallel_each(count_of(sags),
                [&](int i) { sags[i] = coarseness(regions.graph, region.surface, region.facets[i]).sag; });
  const double usual = std::max(regions.tolerances.noise, quantile(sags, sags.size() < 6 ? 0.3 : 0.7));
  const auto is_flat = [&](int i) {
    const Facet& facet = regions.facet(region.facets[i]);
    if (facet.vertices.size() < 4 || sags[i] <= kFlatSag * usual) return false;
    return std::ranges::all_of(facet.links, [&](const Facet::Link& link) {
      const int place = members.place_of(link.facet);
      return place == kNone || sags[i] > kFlatSag * sags[place];
    });
  };
  std::vector<int> kept;
  for (int i = 0; i < count_of(sags); ++i)
    if (!regions.is_free(region.facets[i]) || !is_flat(i)) kept.push_back(region.facets[i]);
  region.facets = std::move(kept);
}

}  // namespace

std::optional<Primitive> refit_within(const Regions& regions, const Region& region, double tolerance) {
  const std::vector<Vec3> points = regions.graph.points_of(region.facets);
  // More points would not move the fit, only slow it.
  constexpr int kMostFitted = 20'000;
  const std::vector<Vec3> some =
      count_of(points) > kMostFitted ? golden_sample(points, kMostFitted) : std::vector<Vec3>{};
  const Primitive surface = refine(region.surface, some.empty() ? points : some, tolerance);
  if (largest_distance(surface, points) > tolerance) return std::nullopt;
  return surface;
}

Region grow(const Regions& regions, Region region, double tolerance) {
  const size_t before = region.facets.size();
  const bool claimed = !regions.is_free(region.facets[0]);
  Region grown = Growth(regions, std::move(region), tolerance).run();
  if (!claimed || grown.facets.size() > before) drop_flats(regions, grown);
  return grown;
}

}  // namespace trueup
