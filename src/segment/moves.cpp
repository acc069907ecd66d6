#include "segment/moves.hpp"

#include <map>
#include <queue>
#include <unordered_set>

#include "geometry/disjoint_sets.hpp"
#include "segment/explain.hpp"
#include "segment/polygons.hpp"

namespace trueup {
namespace {

/// In nats: by how much a face may start out dearer than what it replaces, to make that good as it grows.
constexpr double kAdvance = 30;
constexpr int kMostSpurts = 16;
constexpr int kMostNearMisses = 3;
/// A search about the neighbours' axes costs as much as refitting so many triangles.
constexpr int kNearWork = 40;
/// In triangles. The pieces that are left of such a region are quick to count.
constexpr size_t kSmallRegion = 500;

std::vector<Primitive> surfaces_of(std::initializer_list<std::optional<Primitive>> some) {
  std::vector<Primitive> surfaces;
  for (const auto& surface : some)
    if (surface) surfaces.push_back(*surface);
  return surfaces;
}

}  // namespace

/// A new face, of whole regions and of parts of free-form ones.
struct MoveFinder::Growth {
  std::vector<int> triangles;  ///< In order.
  Proposal proposal;
  double gain = -INFINITY;
};

Move MoveFinder::share_out(int region, double dearest) const {
  const Partition::Region& own = partition_[region];
  Move move{own.cost(), {region}};
  std::priority_queue<std::tuple<double, int, int>> offers;
  const auto offer = [&](int t, int heir) {
    if (const double cost = cost_.of_triangle(partition_[heir].face, t); cost < std::min(move.gain, dearest))
      offers.emplace(-cost, t, heir);
  };
  for (const Border& border : own.borders)
    for (const int h : border.half_edges)
      if (border.beyond->surface) offer(h / 3, border.region);
  std::map<int, int> heirs;
  while (!offers.empty() && move.gain > 0) {
    const auto [saving, t, heir] = offers.top();
    offers.pop();
    if (!heirs.emplace(t, heir).second) continue;
    move.gain += saving;
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (const int other = mesh_.across(h);
          other != kNone && partition_.owner_of(other) == region && !heirs.contains(other))
        offer(other, heir);
  }
  if (heirs.empty()) return {};
  move.triangles = own.triangles;
  for (const int t : own.triangles) move.heirs.push_back(heirs.contains(t) ? heirs[t] : kNone);
  return move;
}

Move MoveFinder::dissolve(int region) const {
  Move move = share_out(region, Cost::kHopeless);
  return std::ranges::count(move.heirs, kNone) == 0 ? move : Move{};
}

Move MoveFinder::pare(int region) {
  const Partition::Region& own = partition_[region];
  if (own.face.surface && is_plane(*own.face.surface)) return {};
  Move move = share_out(region, Cost::kExact);
  std::vector<int> core;
  for (size_t i = 0; i < move.heirs.size(); ++i)
    if (move.heirs[i] == kNone) core.push_back(move.triangles[i]);
  if (core.empty()) return {};
  work_ += count_of(core) + kWideWork;
  const Proposal proposal = explain(partition_, cost_, core, surfaces_of({own.face.surface}), Search::wide);
  move.gain -= proposal.cost;
  move.face = proposal.face;
  return move;
}

Move MoveFinder::give_up(int region) const {
  // A true face may end in one corner, or lie beside a free-form one for a short way.
  constexpr int kFewestCorners = 2;
  constexpr double kLeastOpen = 0.25;
  const Partition::Region& own = partition_[region];
  if (!own.face.surface || cost_.count_corners(own.borders) < kFewestCorners) return {};
  const Border* widest = nullptr;
  double open = 0;
  double all = 0;
  for (const Border& border : own.borders) {
    all += border.length;
    if (border.beyond->surface || !may_continue(border)) continue;
    open += border.length;
    if (widest == nullptr || border.length > widest->length) widest = &border;
  }
  if (widest == nullptr || open < kLeastOpen * all) return {};
  Move move{own.cost(), {region}, own.triangles, {}, std::vector(own.triangles.size(), widest->region)};
  for (const int t : own.triangles) move.gain -= cost_.of_triangle({}, t);
  return move;
}

Move MoveFinder::retype(int region, bool is_new) {
  constexpr double kGoodFit = 0.2;
  const Partition::Region& own = partition_[region];
  const std::optional<Primitive>& surface = own.face.surface;
  const bool is_flat = surface && is_plane(*surface);
  // A few triangles in a plane lie on many a surface, and more lie on no other.
  if (is_flat && (!is_new || own.misfit < kGoodFit * count_of(own.triangles))) return {};
  const bool is_doubtful = !surface || (!is_flat && own.triangles.size() < kFewTriangles);
  Growth growth{own.triangles};
  if (!fit(growth, is_new ? surfaces_of({surface}) : surfaces_of({}), is_new && is_doubtful, 0)) return {};
  return {growth.gain, {region}, own.triangles, growth.proposal.face};
}

Move MoveFinder::unite(int region, const Border& border) {
  if (!may_continue(border)) return {};
  const Partition::Region& own = partition_[region];
  const Partition::Region& other = partition_[border.region];
  if (other.face.surface && is_beyond_moving(other.triangles.size(), other.misfit, own.triangles.size())) return {};
  const bool is_doubtful =
      cost_.kink_at(own.face, border) > kKinked && (other.face.surface || other.triangles.size() < 4 * kFewTriangles);
  if (!is_doubtful && !lies_near(region, other.face.surface)) return {};
  Growth growth{own.triangles};
  take_region(growth, border.region);
  if (!fit(growth, surfaces_of({other.face.surface, own.face.surface}), is_doubtful, kAdvance)) return {};
  return grow(std::move(growth));
}

Move MoveFinder::carve(int start) {
  const int region = partition_.owner_of(start);
  Move best;
  std::vector<int> patch{start};
  size_t next = 0;
  // On a fine mesh a few triangles show no more than the noise.
  for (const size_t size : {kFewTriangles / 2, 3 * kFewTriangles}) {
    for (; next < patch.size() && patch.size() < size; ++next)
      for (int t = patch[next], h = 3 * t; h < 3 * t + 3; ++h)
        if (const int other = mesh_.across(h);
            other != kNone && partition_.owner_of(other) == region && std::ranges::count(patch, other) == 0)
          patch.push_back(other);
    if (patch.size() < size) break;
    Growth growth{patch};
    std::ranges::sort(growth.triangles);
    if (!fit(growth, {}, true, INFINITY) || growth.proposal.misfit > count_of(patch) * cost_.of_triangle({}, patch[0]))
      break;
    if (Move move = grow(std::move(growth)); move.gain > best.gain) best = std::move(move);
  }
  return best;
}

Move MoveFinder::wrap(int triangle) {
  constexpr size_t kMostCreases = 6;
  if (!cost_.is_cut()) return {};
  const FacetGraph& graph = cost_.graph();
  const int facet = graph.facet_of[triangle];
  const Facet& side = graph.facets[facet];
  std::vector<Facet::Link> creases;
  for (const Facet::Link& link : side.links)
    if (const double width = side.area / link.length; cost_.may_be_chords(width, width, link.angle))
      creases.push_back(link);
  std::ranges::stable_sort(creases, std::greater{}, &Facet::Link::length);
  for (size_t i = 0; i < std::min(kMostCreases, creases.size()); ++i)
    for (size_t j = 0; j < i; ++j) {
      const Tolerances& tolerances = cost_.tolerances();
      const auto surface = polygon_around(graph, facet, creases[i], creases[j], tolerances.size, 2 * tolerances.noise);
      if (!surface) continue;
      Growth growth{{side.triangles.begin(), side.triangles.end()}};
      for (const size_t k : {i, j})
        std::ranges::copy(graph.facets[creases[k].facet].triangles, std::back_inserter(growth.triangles));
      std::ranges::sort(growth.triangles);
      if (fit(growth, std::array{*surface}, false, kAdvance)) return grow(std::move(growth));
    }
  return {};
}

/// False, with the growth left as it was, if no surface comes within `advance` of paying.
bool MoveFinder::fit(Growth& growth, std::span<const Primitive> starts, bool widely, double advance) {
  work_ += (cost_.is_cut() ? 2 : 1) * count_of(growth.triangles) + (widely ? kWideWork : kNearWork);
  const Proposal proposal = explain(partition_, cost_, growth.triangles, starts, widely ? Search::wide : Search::near);
  if (!proposal.face.surface) return false;
  const double gain = cost_before(growth) - proposal.cost;
  if (!(gain > -advance)) return false;
  growth.proposal = proposal;
  growth.gain = gain;
  return true;
}

void MoveFinder::take_region(Growth& growth, int region) const {
  std::vector<int> all;
  std::ranges::set_union(growth.triangles, partition_[region].triangles, std::back_inserter(all));
  growth.triangles = std::move(all);
}

/// Takes in all that the surface explains as it stands. False if there is nothing.
bool MoveFinder::flood(Growth& growth) const {
  const Explanation& face = growth.proposal.face;
  std::vector<int>& triangles = growth.triangles;
  const size_t before = triangles.size();
  std::unordered_set<int> seen(triangles.begin(), triangles.end());
  std::unordered_set<int> asked;
  for (size_t i = 0; i < triangles.size(); ++i)
    for (int t = triangles[i], h = 3 * t; h < 3 * t + 3; ++h) {
      const int other = mesh_.across(h);
      if (other == kNone || !seen.insert(other).second) continue;
      const Partition::Region& region = partition_[partition_.owner_of(other)];
      if (!region.face.surface) {
        if (cost_.of_triangle(face, other) < partition_.misfit_of(other)) triangles.push_back(other);
      } else if (asked.insert(partition_.owner_of(other)).second) {
        double left = region.cost();
        if (!std::ranges::all_of(region.triangles, [&](int one) { return (left -= cost_.of_triangle(face, one)) > 0; }))
          continue;
        triangles.insert(triangles.end(), region.triangles.begin(), region.triangles.end());
        seen.insert(region.triangles.begin(), region.triangles.end());
      }
    }
  std::ranges::sort(triangles);
  return triangles.size() > before;
}

/// Takes a neighbour that misses the surface as it stands, but not one that is fitted with it.
bool MoveFinder::reach_out(Growth& growth) {
  const std::vector<Primitive> starts = surfaces_of({growth.proposal.face.surface});
  int tries = 0;
  for (const Border& border : partition_.borders_of(growth.triangles)) {
    if (!may_continue(border)) continue;
    Growth next{growth.triangles};
    if (is_beyond_moving(growth.triangles.size(), growth.proposal.misfit, partition_[border.region].triangles.size()))
      continue;
    if (lies_near(border.region, starts[0])) {
      take_region(next, border.region);
    } else if (!border.beyond->surface) {
      for (const int h : border.half_edges) next.triangles.push_back(mesh_.across(h));
      sort_unique(next.triangles);
    } else {
      continue;
    }
    if (fit(next, starts, growth.triangles.size() < kFewTriangles, -growth.gain)) {
      growth = std::move(next);
      return true;
    }
    if (++tries == kMostNearMisses) break;
  }
  return false;
}

Move MoveFinder::grow(Growth growth) {
  Growth best = growth;
  for (int spurt = 0; spurt < kMostSpurts; ++spurt) {
    Growth next = growth;
    if (flood(next) && fit(next, surfaces_of({growth.proposal.face.surface}), false, INFINITY)) {
      growth = std::move(next);
    } else if (!reach_out(growth)) {
      break;
    }
    if (growth.gain > best.gain) best = growth;
  }
  Move move{best.gain, {}, std::move(best.triangles), best.proposal.face};
  for (const int t : move.triangles) move.regions.push_back(partition_.owner_of(t));
  sort_unique(move.regions);
  return move;
}

/// What is saved where these triangles leave their regions.
double MoveFinder::cost_before(const Growth& growth) const {
  std::map<int, std::vector<int>> taken;
  for (const int t : growth.triangles) taken[partition_.owner_of(t)].push_back(t);
  double cost = 0;
  for (const auto& [region, triangles] : taken) {
    cost += partition_[region].cost() - cost_of_rest(region, triangles);
    for (const Border& border : partition_[region].borders)
      if (border.region > region && taken.contains(border.region)) cost += Cost::kCut * count_of(border.half_edges);
  }
  return cost;
}

/// Each piece that is left is a face. It still describes the vertices that it shares, so the triangles at those save
/// nothing: any band of a turned outline lies on a cone.
double MoveFinder::cost_of_rest(int region, std::span<const int> taken) const {
  const Partition::Region& own = partition_[region];
  if (taken.size() == own.triangles.size()) return 0;
  if (cost_.is_cut() && !own.face.surface && own.triangles.size() <= kSmallRegion) return cost_of_pieces(region, taken);
  const auto stays = [&](int t) {
    return t != kNone && partition_.owner_of(t) == region && !std::ranges::binary_search(taken, t);
  };
  std::vector<int> shared;
  for (const int t : taken)
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (stays(mesh_.across(h))) {
        shared.insert(shared.end(), {mesh_.from(h), mesh_.to(h)});
      }
  sort_unique(shared);
  double cost = own.misfit + Cost::kCut * count_of(shared);
  for (const int t : taken)
    if (std::ranges::none_of(mesh_.triangles[t], [&](int v) { return std::ranges::binary_search(shared, v); }))
      cost -= partition_.misfit_of(t);
  // Each stretch of the cut is taken to have a piece of its own beyond it.
  DisjointSets stretches(shared.size());
  int pieces = count_of(shared);
  const auto place = [&](int v) { return static_cast<int>(std::ranges::lower_bound(shared, v) - shared.begin()); };
  for (const int t : taken)
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (stays(mesh_.across(h)) && stretches.join(place(mesh_.from(h)), place(mesh_.to(h)))) --pieces;
  return cost + pieces * own.price;
}

/// Whether the triangles on both sides could be chords of one surface.
bool MoveFinder::may_continue(const Border& border) const {
  const auto height = [&](int h) {
    return 2 * norm(mesh_.area_vector(h / 3)) / norm(mesh_.vertices[mesh_.to(h)] - mesh_.vertices[mesh_.from(h)]);
  };
  const int h = border.half_edges[border.half_edges.size() / 2];
  return cost_.may_be_chords(height(h), height(mesh_.twins[h]), border.crease);
}

/// Whether a surface is held by so many exact triangles that some more cannot move it. Then it explains them as it
/// stands, or not at all. A cut raises the misfit of a face that is exact.
bool MoveFinder::is_beyond_moving(size_t holding, double misfit, size_t more) const {
  constexpr size_t kMany = 100;
  constexpr size_t kTimesAsMany = 16;
  return holding > kMany && holding > kTimesAsMany * more &&
         (cost_.is_cut() || misfit < Cost::kExact * static_cast<double>(holding));
}

/// Whether a joint fit is worth trying.
bool MoveFinder::lies_near(int region, const std::optional<Primitive>& surface) const {
  constexpr double kReaches = 40;
  const std::vector<int>& triangles = partition_[region].triangles;
  const std::array some{triangles.front(), triangles[triangles.size() / 2], triangles.back()};
  return surface && std::ranges::all_of(some, [&](int t) {
           return largest_distance(*surface, mesh_.corners(t)) < kReaches * cost_.reach();
         });
}

}  // namespace trueup
