// The moves that take a region apart.
#include <unordered_set>

#include "segment/explain.hpp"
#include "segment/moves.hpp"

namespace trueup {

Move MoveFinder::slice(int region) {
  const Partition::Region& own = partition_[region];
  const std::optional<Primitive>& surface = own.face.surface;
  if (!surface || is_plane(*surface) || is_ruled(*surface) || own.misfit < Cost::kExact * count_of(own.triangles))
    return {};
  if (is_blend(region)) return {};
  const auto crease_at = [&](int h) {
    const int other = mesh_.across(h);
    const bool is_inner = other != kNone && partition_.owner_of(other) == region;
    return is_inner ? angle_between(mesh_.area_vector(h / 3), mesh_.area_vector(other)) : -1;
  };
  double sharpest = 0;
  for (const int t : own.triangles)
    sharpest = std::max({sharpest, crease_at(3 * t), crease_at(3 * t + 1), crease_at(3 * t + 2)});
  std::vector<int> band{std::ranges::max(own.triangles, {}, [&](int t) { return partition_.misfit_of(t); })};
  std::unordered_set<int> seen{band[0]};
  double misfit = 0;
  for (size_t i = 0; i < band.size(); ++i) {
    misfit += partition_.misfit_of(band[i]);
    for (int t = band[i], h = 3 * t; h < 3 * t + 3; ++h)
      if (const double crease = crease_at(h);
          crease >= 0 && crease < sharpest / 2 && seen.insert(mesh_.across(h)).second)
        band.push_back(mesh_.across(h));
  }
  if (band.size() < kFewTriangles || band.size() == own.triangles.size()) return {};
  std::ranges::sort(band);
  work_ += count_of(own.triangles) + kWideWork;
  const Proposal proposal = explain(partition_, cost_, band, {}, Search::wide);
  // What is left may fall into two pieces.
  return {misfit - proposal.cost - own.price, {region}, std::move(band), proposal.face};
}

Move MoveFinder::peel(int region) const {
  const FacetGraph& graph = cost_.graph();
  const Partition::Region& own = partition_[region];
  const auto area_at = [&](int t) { return graph.facets[graph.facet_of[t]].area; };
  const int facet = graph.facet_of[std::ranges::max(own.triangles, {}, area_at)];
  Move move{0, {region}, own.triangles, {graph.facets[facet].plane()}};
  std::erase_if(move.triangles, [&](int t) { return graph.facet_of[t] != facet; });
  move.gain = own.cost() - cost_of_rest(region, move.triangles) - cost_.of_face(move.face, {});
  return move;
}

Move MoveFinder::shatter(int region) const {
  const Partition::Region& own = partition_[region];
  const bool may_be_planes =
      own.face.surface ? !cost_.is_cut() && is_polyhedral(own.triangles) && !is_blend(region) : cost_.is_cut();
  if (!may_be_planes) return {};
  return {own.cost() - cost_as_planes(own.triangles), {region}, own.triangles};
}

/// A surface that is tangent to a neighbour is meant, however few its chords.
bool MoveFinder::is_blend(int region) const {
  const Partition::Region& own = partition_[region];
  return std::ranges::any_of(own.borders,
                             [&](const Border& border) { return cost_.kink_at(own.face, border) < kKinked; });
}

/// Whether their facets meet so sharply that a designer may have drawn each.
bool MoveFinder::is_polyhedral(std::span<const int> triangles) const {
  constexpr double kSharp = 30 * kDegree;
  const std::vector<int>& facet_of = cost_.graph().facet_of;
  int sharp = 0;
  for (const int t : triangles)
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (const int other = mesh_.across(h);
          other > t && facet_of[other] != facet_of[t] && partition_.owner_of(other) == partition_.owner_of(t)) {
        if (angle_between(mesh_.area_vector(t), mesh_.area_vector(other)) < kSharp) return false;
        ++sharp;
      }
  return sharp > 0;
}

double MoveFinder::cost_as_planes(std::span<const int> triangles) const {
  std::vector<int> facets;
  for (const int t : triangles) facets.push_back(cost_.graph().facet_of[t]);
  sort_unique(facets);
  return count_of(facets) * (cost_.of_face({Plane{}}, {}) + Cost::kSlightCrease);
}

/// Of a small free-form region's pieces, each as it costs least.
double MoveFinder::cost_of_pieces(int region, std::span<const int> taken) const {
  const Partition::Region& own = partition_[region];
  std::unordered_set<int> seen(taken.begin(), taken.end());
  double cost = 0;
  for (const int first : own.triangles) {
    if (!seen.insert(first).second) continue;
    std::vector<int> piece{first};
    double misfit = 0;
    for (size_t i = 0; i < piece.size(); ++i) {
      misfit += partition_.misfit_of(piece[i]);
      for (int t = piece[i], h = 3 * t; h < 3 * t + 3; ++h)
        if (const int other = mesh_.across(h);
            other != kNone && partition_.owner_of(other) == region && seen.insert(other).second)
          piece.push_back(other);
    }
    cost += std::min(own.price + misfit, cost_as_planes(piece));
  }
  return cost;
}

}  // namespace trueup
