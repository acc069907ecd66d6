#include "segment/improve.hpp"

#include <map>

#include "run/parallel.hpp"
#include "segment/moves.hpp"
#include "segment/shift.hpp"

namespace trueup {
namespace {

constexpr int kMostRounds = 16;
/// Regions are asked for their moves so many at a time. Those that an earlier one's takes in are not asked.
constexpr int kBatch = 32;
constexpr size_t kManyRegions = 4;
/// A free-form region is probed for primitives at its borders, and at one in so many of its triangles.
constexpr size_t kSeedSpacing = 100;
constexpr size_t kMostSeeds = 8;

Move best_move(MoveFinder& move_finder, const Partition& partition, int region, const std::vector<bool>& is_new) {
  Move best = move_finder.dissolve(region);
  const auto weigh = [&](Move move) {
    if (move.gain > best.gain) best = std::move(move);
  };
  const auto rank = [&](int r) { return std::pair(partition[r].triangles.size(), r); };
  weigh(move_finder.give_up(region));
  weigh(move_finder.retype(region, is_new[region]));
  if (is_new[region]) weigh(move_finder.pare(region));
  if (is_new[region]) weigh(move_finder.slice(region));
  const std::optional<Primitive>& surface = partition[region].face.surface;
  if (is_new[region]) weigh(move_finder.shatter(region));
  if (is_new[region] && !surface) weigh(move_finder.peel(region));
  if (is_new[region] && surface && is_plane(*surface)) weigh(move_finder.wrap(partition[region].triangles[0]));
  for (const Border& border : partition[region].borders) {
    if (best.regions.size() >= kManyRegions) break;
    if (!is_new[region] && !is_new[border.region]) continue;
    if (rank(region) < rank(border.region)) weigh(move_finder.unite(region, border));
    if (!partition[region].face.surface && border.beyond->surface)
      weigh(move_finder.carve(border.half_edges[border.half_edges.size() / 2] / 3));
  }
  if (const std::vector<int>& triangles = partition[region].triangles;
      !partition[region].face.surface && is_new[region])
    for (size_t i = kSeedSpacing / 2; i < triangles.size() && best.triangles.size() < kSeedSpacing;
         i += std::max(kSeedSpacing, triangles.size() / kMostSeeds))
      weigh(move_finder.carve(triangles[i]));
  return best;
}

/// Of the regions that are new or beside a new one, the best first.
std::vector<Move> find_moves(const Partition& partition, const Cost& cost, std::span<const int> changed,
                             Budget& budget) {
  std::vector<bool> is_new(partition.size());
  std::vector<int> open(changed.begin(), changed.end());
  for (const int region : changed) {
    is_new[region] = true;
    for (const Border& border : partition[region].borders) open.push_back(border.region);
  }
  sort_unique(open);
  std::vector<Move> moves;
  std::vector<bool> is_covered(partition.size());
  for (auto next = open.begin(); next != open.end() && !budget.is_spent();) {
    std::vector<int> batch;
    for (; next != open.end() && count_of(batch) < kBatch; ++next)
      if (!is_covered[*next] && !partition[*next].triangles.empty()) batch.push_back(*next);
    std::vector<MoveFinder> move_finders(batch.size(), MoveFinder(partition, cost));
    std::vector<Move> found(batch.size());
    parallel_for(count_of(batch), [&](int i) { found[i] = best_move(move_finders[i], partition, batch[i], is_new); });
    for (const MoveFinder& move_finder : move_finders) budget.spend(move_finder.work());
    for (Move& move : found) {
      if (!(move.gain > Cost::kLeastGain)) continue;
      for (const int region : move.regions)
        is_covered[region] = is_covered[region] || move.regions.size() >= kManyRegions;
      moves.push_back(std::move(move));
    }
  }
  std::ranges::stable_sort(moves, std::greater{}, &Move::gain);
  return moves;
}

void make_planes(Partition& partition, const FacetGraph& graph, std::span<const int> triangles) {
  std::map<int, int> planes;
  for (const int t : triangles) {
    const int facet = graph.facet_of[t];
    if (!planes.contains(facet)) planes[facet] = partition.add({graph.facets[facet].plane()});
    partition.give(t, planes[facet]);
  }
}

/// A move that shares a region with a better one is left out. Returns the regions of those.
std::vector<int> make_moves(Partition& partition, const FacetGraph& graph, std::span<const Move> moves) {
  enum State : std::uint8_t { kUntouched, kGrown, kGone };
  std::vector<State> states(partition.size());
  std::vector<int> waiting;
  for (const Move& move : moves) {
    if (std::ranges::any_of(move.regions, [&](int r) { return states[r] != kUntouched; }) ||
        std::ranges::any_of(move.heirs, [&](int r) { return r != kNone && states[r] == kGone; })) {
      waiting.insert(waiting.end(), move.regions.begin(), move.regions.end());
      continue;
    }
    for (const int region : move.regions) states[region] = kGone;
    for (const int region : move.heirs)
      if (region != kNone) states[region] = kGrown;
    if (!move.face.surface && move.heirs.empty()) {
      make_planes(partition, graph, move.triangles);
      continue;
    }
    const int added = move.face.surface ? partition.add(move.face) : kNone;
    for (size_t i = 0; i < move.triangles.size(); ++i)
      partition.give(move.triangles[i], move.heirs.empty() || move.heirs[i] == kNone ? added : move.heirs[i]);
  }
  return waiting;
}

}  // namespace

bool improve(Partition& partition, const Cost& cost, Budget budget) {
  std::vector<int> changed = partition.settle();
  for (int round = 0; round < kMostRounds && !changed.empty() && !budget.is_spent(); ++round) {
    std::vector<int> next = make_moves(partition, cost.graph(), find_moves(partition, cost, changed, budget));
    std::ranges::copy(partition.settle(), std::back_inserter(next));
    changed.insert(changed.end(), next.begin(), next.end());
    sort_unique(changed);
    shift_borders(partition, cost, changed);
    std::ranges::copy(partition.settle(), std::back_inserter(next));
    sort_unique(next);
    changed = std::move(next);
  }
  return !budget.is_spent();
}

}  // namespace trueup
