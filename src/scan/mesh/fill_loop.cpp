#include "scan/mesh/fill_loop.hpp"

#include <queue>

#include "geometry/vector_tools.hpp"

namespace trueup::scan {
namespace {

/// A cut that gives a triangle facing inward counts as so many times as long.
constexpr double kFolded = 4;

}  // namespace

std::vector<int> fill_loop(std::vector<int> loop, const Hole& hole, double longest, std::vector<Triangle>& triangles) {
  const int count = count_of(loop);
  std::vector<int> before(count);
  std::vector<int> after(count);
  std::vector<bool> cut(count);
  std::priority_queue<std::tuple<double, int, int, int>> ears;
  const auto offer = [&](int k) {
    const Vec3& a = hole.points[loop[before[k]]];
    const Vec3& b = hole.points[loop[k]];
    const Vec3& c = hole.points[loop[after[k]]];
    const Vec3 up = hole.normal(loop[before[k]]) + hole.normal(loop[k]) + hole.normal(loop[after[k]]);
    const double facing = dot(normalized(cross(b - a, c - b)), normalized(up));
    const double length = norm(c - a) * mix(1.0, kFolded, (1 - facing) / 2);
    if (length <= longest) ears.emplace(-length, k, before[k], after[k]);
  };
  for (int k = 0; k < count; ++k) {
    before[k] = (k + count - 1) % count;
    after[k] = (k + 1) % count;
  }
  for (int k = 0; k < count; ++k) offer(k);

  for (int left = count; !ears.empty();) {
    const auto [length, k, a, c] = ears.top();
    ears.pop();
    if (cut[k] || before[k] != a || after[k] != c || loop[a] == loop[c]) continue;
    if (left > 3 && !hole.joins(loop[a], loop[c])) continue;
    triangles.push_back({loop[a], loop[k], loop[c]});
    if (left-- == 3) return {};
    cut[k] = true;
    after[a] = c;
    before[c] = a;
    offer(a);
    offer(c);
  }
  std::vector<int> rest;
  for (int k = 0; k < count; ++k)
    if (!cut[k]) rest.push_back(loop[k]);
  return rest;
}

}  // namespace trueup::scan
