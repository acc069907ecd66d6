#include "history/search/appraise.hpp"

namespace trueup::history {
namespace {

/// Going by `step` through slabs that are not blocked.
int best_level(const std::vector<Level>& levels, int from, int step, Slabs blocked) {
  constexpr double kStepPrice = 0.01;
  std::pair<double, int> best{levels[from].price, from};
  for (int level = from + step; level >= 0 && level < count_of(levels); level += step) {
    if ((blocked >> std::min(level, level - step) & 1) != 0) break;
    best = std::min(best, {levels[level].price + kStepPrice * std::abs(level - from), level});
  }
  return best.second;
}

double waste_of(const Lattice& lattice, const Region& region, std::span<const FaceId> made, double tolerance) {
  constexpr std::array kEndPrices{0.7, 0.3, 0.3, 0.0, 0.0};  // by Rank
  /// A tool that ends just where an edge is may leave a sliver.
  constexpr double kGrazingPrice = 0.4;
  const Drafting& drafting = lattice.drafting();
  std::map<int, int> spare;
  for (const int guide : region.guides) ++spare[guide];
  for (const FaceId face : made)
    if (const auto guide = spare.find(drafting.guide_of[face.index]); guide != spare.end()) --guide->second;
  double waste = 0;
  int ends = 0;
  for (const auto& [guide, count] : spare) {
    const Carrier& carrier = drafting.guides[guide].carrier;
    const bool turns = lattice.motion().revolves && !carrier.is_circle();
    if (count <= 0 || drafting.ranks[guide] == Rank::spline ||
        (turns && carrier.normal.y == 0 && std::abs(carrier.offset) < tolerance))
      continue;
    // A revolution's two ends are what an extrusion's levels are.
    const bool is_end = turns && carrier.normal.x == 0 && ends++ < 2;
    waste += count - (is_end ? 1 - kEndPrices[static_cast<int>(drafting.ranks[guide])] : 0);
    if (!is_end && drafting.ranks[guide] == Rank::helper) waste += kGrazingPrice;
  }
  return waste;
}

}  // namespace

Candidate appraise(const Progress& progress, const Lattice& lattice, const Region& region, Slabs slabs, bool cuts) {
  const Target& target = progress.target();
  const std::vector<Level>& levels = lattice.drafting().levels;
  Slabs blocked = 0;
  for (const int cell : region.cells) blocked |= lattice.contents()[cell].against(cuts);
  const int low = best_level(levels, low_level(slabs), -1, blocked);
  const int high = best_level(levels, high_level(slabs), 1, blocked);
  Candidate candidate{{lattice.motion(), region.profile, cuts, levels[low].height, levels[high].height}};
  candidate.tool.enclose();

  std::vector<bool> is_inside(lattice.contents().size());
  for (const int cell : region.cells) is_inside[cell] = true;
  std::map<FaceId, int> pairs;
  for (const FaceId face : lattice.drafting().natives) {
    if (progress.open_pairs(face) == 0 || !target[face].box.meets(candidate.tool.box)) continue;
    for (const auto& [witness, place] : lattice.entries_of(target, face))
      if (is_in_air(witness) == cuts && is_inside[place.cell] && place.slab >= low && place.slab < high &&
          progress.is_open(witness))
        ++pairs[face];
  }
  progress.credit(candidate, pairs);
  candidate.tool.waste =
      levels[low].price + levels[high].price + waste_of(lattice, region, candidate.tool.faces, target.tolerance());
  return candidate;
}

}  // namespace trueup::history
