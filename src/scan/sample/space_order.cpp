#include "scan/sample/space_order.hpp"

#include <bit>
#include <cstdint>

#include "geometry/box_tree.hpp"
#include "geometry/surface_mesh.hpp"
#include "geometry/vector_tools.hpp"
#include "run/parallel_sort.hpp"

namespace trueup::scan {
namespace {

constexpr int kLevels = 21;
constexpr double kLastCell = (1U << unsigned{kLevels}) - 1;

using Entry = std::pair<uint64_t, int>;

/// Puts two zeros after each of 21 bits.
uint64_t spread_bits(uint64_t bits) {
  bits = (bits | bits << 32U) & 0x1f00000000ffffU;
  bits = (bits | bits << 16U) & 0x1f0000ff0000ffU;
  bits = (bits | bits << 8U) & 0x100f00f00f00f00fU;
  bits = (bits | bits << 4U) & 0x10c30c30c30c30c3U;
  return (bits | bits << 2U) & 0x1249249249249249U;
}

void sort_by_cell(std::vector<Entry>& entries, std::span<const Vec3> points, const Vec3& low, double cell) {
  parallel_each(count_of(entries), [&](int i) {
    const Vec3 place = (points[entries[i].second] - low) / cell;
    entries[i].first = 0;
    for (unsigned axis = 0; axis < 3; ++axis)
      entries[i].first |= spread_bits(static_cast<uint64_t>(std::min(place[static_cast<int>(axis)], kLastCell)))
                          << axis;
  });
  parallel_sort(std::span(entries));
}

/// How many times as wide the cells must be for about `most` of them to be occupied.
double widening_for(std::span<const Entry> sorted, int most) {
  std::array<double, kLevels + 2> occupied{};
  for (size_t i = 1; i < sorted.size(); ++i)
    if (const uint64_t differences = sorted[i].first ^ sorted[i - 1].first; differences != 0)
      ++occupied[(std::bit_width(differences) - 1) / 3];
  int level = kLevels;
  for (occupied[level] = 1; level > 0 && occupied[level] <= most; --level) occupied[level - 1] += occupied[level];
  if (occupied[level] <= most) return 1;
  return std::exp2(level + std::log(occupied[level] / most) / std::log(occupied[level] / occupied[level + 1]));
}

}  // namespace

Gathered gather_in_cells(std::span<const Vec3> points, int most) {
  std::vector<Entry> entries;
  entries.reserve(points.size());
  Box box;
  for (int i = 0; i < count_of(points); ++i)
    if (std::isfinite(dot(points[i], points[i]))) {
      entries.emplace_back(0, i);
      box.add(points[i]);
    }
  Gathered gathered{.mean_of_point = std::vector<int>(points.size(), kNone)};
  if (entries.empty() || !(box.diagonal() > 0)) return gathered;
  const double finest = box.diagonal() / kLastCell;
  sort_by_cell(entries, points, box.low, finest);
  if (const double widening = widening_for(entries, most); widening > 1)
    sort_by_cell(entries, points, box.low, widening * finest);

  gathered.means.reserve(std::min<size_t>(entries.size(), 2 * static_cast<size_t>(most)));
  for (size_t first = 0, end = 0; first < entries.size(); first = end) {
    Vec3 sum;
    for (; end < entries.size() && entries[end].first == entries[first].first; ++end) {
      sum += points[entries[end].second];
      gathered.mean_of_point[entries[end].second] = count_of(gathered.means);
    }
    gathered.means.push_back(sum / static_cast<double>(end - first));
  }
  return gathered;
}

}  // namespace trueup::scan
