#include "scan/segment/compete.hpp"

#include <utility>

#include "geometry/runs.hpp"

namespace trueup::scan {
namespace {

/// What it costs if all of a sample's neighbours belong to another region. It keeps borders smooth.
constexpr double kBorderCost = 5;
constexpr int kMostSweeps = 40;
constexpr int kFitted = 600;

int best_label(const Regions& regions, int i) {
  const auto around = regions.samples.around(i);
  const int own = regions.labels[i];
  if (own != kNone && !regions.all[own].surface) return own;
  int best = kNone;
  double least = INFINITY;
  const auto offer = [&](int label) {
    const double cost = regions.cost(i, *regions.all[label].surface);
    if (cost >= kUnexplained) return;
    const auto others = std::ranges::count_if(around, [&](int j) { return regions.labels[j] != label; });
    if (const double total = cost + kBorderCost * static_cast<double>(others) / std::max(1, count_of(around));
        total < least) {
      least = total;
      best = label;
    }
  };
  if (own != kNone) offer(own);
  for (size_t k = 0; k < around.size(); ++k)
    if (const int label = regions.labels[around[k]];
        label != own && regions.has_surface(label) &&
        std::ranges::none_of(around.first(k), [&](int j) { return regions.labels[j] == label; }))
      offer(label);
  return best;
}

}  // namespace

bool is_inner(const Regions& regions, int i) {
  return std::ranges::all_of(regions.samples.around(i), [&](int j) { return regions.labels[j] == regions.labels[i]; });
}

void compete(Regions& regions) {
  const Samples& samples = regions.samples;
  std::vector<int> sweep = select_indices(
      samples.count(), [&](int i) { return !is_inner(regions, i) && best_label(regions, i) != regions.labels[i]; });
  std::vector<char> waiting(samples.points.size());
  for (const int i : sweep) waiting[i] = 1;
  for (int round = 0; round < kMostSweeps && !sweep.empty(); ++round)
    for (const int i : std::exchange(sweep, {})) {
      waiting[i] = 0;
      if (const int label = best_label(regions, i); std::exchange(regions.labels[i], label) == label) continue;
      for (const int j : samples.around(i))
        if (regions.labels[j] != regions.labels[i] && std::exchange(waiting[j], 1) == 0) sweep.push_back(j);
    }
  regions.collect();
}

std::vector<int> core_of(const Regions& regions, int region) {
  constexpr int kLooks = 4 * kFitted;
  constexpr size_t kEnough = 30;
  const std::vector<int> some = some_of(regions.all[region].members, kLooks);
  std::vector<int> core;
  std::ranges::copy_if(some, std::back_inserter(core), [&](int i) { return is_inner(regions, i); });
  return core.size() >= kEnough && 3 * core.size() >= some.size() ? core : some;
}

void split_pieces(Regions& regions, size_t fewest) {
  const Samples& samples = regions.samples;
  const std::vector<int> firsts = find_components(samples.count(), [&](int i, const auto& visit) {
    for (const int j : samples.around(i))
      if (regions.labels[j] == regions.labels[i]) visit(j);
  });
  const std::vector<int> roots =
      select_indices(samples.count(), [&](int i) { return firsts[i] == i && regions.labels[i] != kNone; });
  std::vector<int> piece_of(samples.points.size(), kNone);
  for (int piece = 0; piece < count_of(roots); ++piece) piece_of[roots[piece]] = piece;
  parallel_each(samples.count(), [&](int i) {
    if (firsts[i] != i) piece_of[i] = piece_of[firsts[i]];
  });
  std::vector<std::vector<int>> members = group_indices(piece_of, count_of(roots));
  std::vector<Region> kept;
  std::vector<int> label_of(roots.size(), kNone);
  for (int piece = 0; piece < count_of(roots); ++piece) {
    if (members[piece].size() < fewest) continue;
    const Region& whole = regions.all[regions.labels[roots[piece]]];
    label_of[piece] = count_of(kept);
    kept.push_back({whole.surface, std::move(members[piece]), whole.drilled, whole.chosen});
  }
  regions.all = std::move(kept);
  parallel_each(samples.count(),
                [&](int i) { regions.labels[i] = piece_of[i] == kNone ? kNone : label_of[piece_of[i]]; });
}

}  // namespace trueup::scan
