#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "geometry/vector_tools.hpp"

namespace trueup {

/// The `k`th of some indices below `count`, spread by the golden ratio, which no grid's rows are in step with.
inline int golden_index(int k, int count) { return static_cast<int>(wrapped(k * std::numbers::phi, 0, 1) * count); }

inline std::vector<Vec3> golden_sample(std::span<const Vec3> points, int most) {
  if (count_of(points) <= most) return {points.begin(), points.end()};
  std::vector<Vec3> some(most);
  for (int k = 0; k < most; ++k) some[k] = points[golden_index(k, count_of(points))];
  return some;
}

/// The plastic number's stride, whose multiples spread evenly over the unit square, however many are taken.
constexpr Vec2 kPlasticStride{0.7548776662466927, 0.5698402909980532};

struct TrianglePoint {
  int triangle = 0;
  std::array<double, 3> weights{};  ///< Of its corners.
};

/// Points spread evenly over triangles, given the running sum of their areas. Each is placed in its triangle
/// by a low-discrepancy sequence, so that they fall on no curve.
inline std::vector<TrianglePoint> spread_by_area(std::span<const double> running_area, int count) {
  std::vector<TrianglePoint> points;
  points.reserve(count);
  for (int i = 0; i < count; ++i) {
    const auto at = std::ranges::lower_bound(running_area, (i + 0.5) / count * running_area.back());
    const double a = std::fmod(0.5 + (i + 1) * kPlasticStride.x, 1);
    const double b = std::fmod(0.5 + (i + 1) * kPlasticStride.y, 1);
    points.push_back({static_cast<int>(at - running_area.begin()),
                      a + b > 1 ? std::array{a + b - 1, 1 - a, 1 - b} : std::array{1 - a - b, a, b}});
  }
  return points;
}

}  // namespace trueup
