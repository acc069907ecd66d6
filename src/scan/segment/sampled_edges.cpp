#include "scan/segment/sampled_edges.hpp"

namespace trueup::scan {
namespace {

constexpr double kOnSurface = 0.3;  // of the scatter
/// Shares of a border's samples: with more on both faces its edge is sampled, and a face there holds nearly all.
constexpr double kOnEdge = 0.25;
constexpr double kOnStrip = 0.8;
constexpr size_t kFewestInRow = 8;
constexpr int kFitted = 200;

/// The samples of each of two regions that are the nearest to some sample of the other.
using Rows = std::array<std::vector<int>, 2>;
using Borders = std::map<std::array<int, 2>, Rows>;

bool lies_on(const Regions& regions, int i, const Primitive& surface) {
  return distance_to(surface, regions.samples.points[i]) < kOnSurface * regions.noise.scatter;
}

Borders find_borders(const Regions& regions) {
  Borders borders;
  for (int i = 0; i < regions.samples.count(); ++i) {
    const int own = regions.labels[i];
    const auto around = regions.samples.around(i);
    const auto nearest = std::ranges::find_if(around, [&](int j) { return regions.labels[j] != own; });
    if (nearest == around.end() || !regions.has_surface(own) || !regions.has_surface(regions.labels[*nearest]))
      continue;
    const int other = regions.labels[*nearest];
    borders[{std::min(own, other), std::max(own, other)}][other < own ? 0 : 1].push_back(*nearest);
  }
  for (auto& [pair, rows] : borders)
    for (std::vector<int>& row : rows) sort_unique(row);
  return borders;
}

int count_on(const Regions& regions, std::span<const int> row, const Primitive& surface) {
  return static_cast<int>(std::ranges::count_if(row, [&](int i) { return lies_on(regions, i, surface); }));
}

bool is_sampled(const Regions& regions, std::array<int, 2> pair, const Rows& rows) {
  return count_on(regions, rows[0], *regions.all[pair[1]].surface) +
             count_on(regions, rows[1], *regions.all[pair[0]].surface) >
         kOnEdge * (count_of(rows[0]) + count_of(rows[1]));
}

void add_strip(Regions& regions, std::array<int, 2> pair, const Rows& rows) {
  if (std::min(rows[0].size(), rows[1].size()) < kFewestInRow) return;
  std::vector<int> both = rows[0];
  both.insert(both.end(), rows[1].begin(), rows[1].end());
  const Primitive surface = regions.fitter(both, kFitted).simplest(regions.hints_from({pair[0], pair[1]}), {}).surface;
  for (const std::vector<int>& row : rows)
    if (count_on(regions, row, surface) < kOnStrip * count_of(row)) return;
  std::vector<int> members;
  for (const int i : both)
    std::ranges::copy_if(regions.samples.near(i), std::back_inserter(members),
                         [&](int j) { return lies_on(regions, j, surface); });
  sort_unique(members);
  regions.add(surface, std::move(members));
}

void yield_edges(Regions& regions) {
  std::vector<int> labels = regions.labels;
  const auto size_of = [&](int r) { return std::pair(regions.all[r].members.size(), r); };
  for (int i = 0; i < regions.samples.count(); ++i)
    for (const int j : regions.samples.near(i))
      if (const int r = regions.labels[j]; labels[i] != kNone && regions.has_surface(r) &&
                                           size_of(r) < size_of(labels[i]) &&
                                           lies_on(regions, i, *regions.all[r].surface))
        labels[i] = r;
  regions.labels = std::move(labels);
  regions.collect();
}

}  // namespace

void use_sampled_edges(Regions& regions) {
  Borders borders = find_borders(regions);
  const size_t all = borders.size();
  std::erase_if(borders, [&](const auto& border) { return is_sampled(regions, border.first, border.second); });
  if (2 * borders.size() <= all)
    for (const auto& [pair, rows] : borders) add_strip(regions, pair, rows);
  regions.collect();
  yield_edges(regions);
}

}  // namespace trueup::scan
