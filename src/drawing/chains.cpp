#include "drawing/chains.hpp"

#include <map>
#include <numeric>

namespace trueup::drawing {
namespace {

constexpr int kLoose = -1;

/// End 2 p is the start of path p, and end 2 p + 1 its finish.
Vec2 point_of(std::span<const Path> paths, int end) {
  return end % 2 == 0 ? paths[end / 2].pieces.front().from : paths[end / 2].pieces.back().to;
}

/// For each end, the one end that it meets, or kLoose.
std::vector<int> pair_ends(std::span<const Path> paths, double reach) {
  std::vector<Vec2> points(2 * paths.size());
  for (int end = 0; end < count_of(points); ++end) points[end] = point_of(paths, end);
  // Equal points go first, so that a tolerance above the length of the segments does not tie them in knots.
  std::vector<int> partners(points.size(), kLoose);
  for (const std::vector<int>& joints : {weld_points(points, 0), weld_points(points, reach)}) {
    std::map<std::pair<int, int>, std::vector<int>> meetings;
    for (int end = 0; end < count_of(points); ++end) {
      if (partners[end] != kLoose) continue;
      const bool may_close = points[end] == points[end ^ 1] || paths[end / 2].pieces.size() > 1;
      if (may_close && partners[end ^ 1] == kLoose && joints[end] == joints[end ^ 1]) {
        partners[end] = end ^ 1;
        partners[end ^ 1] = end;
      } else {
        meetings[{joints[end], paths[end / 2].style}].push_back(end);
      }
    }
    for (const auto& [place, ends] : meetings) {
      if (ends.size() != 2) continue;
      partners[ends[0]] = ends[1];
      partners[ends[1]] = ends[0];
    }
  }
  return partners;
}

/// The end at which the chain through `path` begins.
int first_end(std::span<const int> partners, int path) {
  int end = 2 * path;
  while (partners[end] != kLoose) {
    end = partners[end] ^ 1;
    if (end == 2 * path) break;
  }
  return end;
}

void append(Chain& chain, const Path& path, int end, const Rules& rules) {
  const int count = count_of(path.pieces);
  for (int i = 0; i < count; ++i) {
    chain.elements.push_back(
        element_of(end % 2 == 0 ? path.pieces[i] : reversed(path.pieces[count - 1 - i]), end / 2, rules));
  }
}

}  // namespace

std::vector<int> weld_points(std::span<const Vec2> points, double reach) {
  std::multimap<std::pair<double, double>, int> firsts;  // By a column as wide as the reach, then by y.
  std::vector<int> welded(points.size());
  std::iota(welded.begin(), welded.end(), 0);
  for (int i = 0; i < count_of(points); ++i) {
    const Vec2 p = points[i];
    const double column = reach > 0 ? std::floor(p.x / reach) : p.x;
    for (const double near : {column - 1, column, column + 1}) {
      const auto last = firsts.upper_bound({near, p.y + reach});
      for (auto it = firsts.lower_bound({near, p.y - reach}); it != last; ++it) {
        if (norm(points[it->second] - p) <= reach) welded[i] = std::min(welded[i], it->second);
      }
    }
    if (welded[i] == i) firsts.insert({{column, p.y}, i});
  }
  return welded;
}

std::vector<Chain> chain_paths(std::span<const Path> paths, const Rules& rules) {
  const std::vector<int> partners = pair_ends(paths, rules.tolerance);
  std::vector<bool> used(paths.size());
  std::vector<Chain> chains;
  for (int path = 0; path < count_of(paths); ++path) {
    if (used[path]) continue;
    Chain& chain = chains.emplace_back();
    int end = first_end(partners, path);
    for (; end != kLoose && !used[end / 2]; end = partners[end ^ 1]) {
      used[end / 2] = true;
      append(chain, paths[end / 2], end, rules);
    }
    chain.closed = end != kLoose || chain.elements.front().piece.from == chain.elements.back().piece.to;
  }
  return chains;
}

}  // namespace trueup::drawing
