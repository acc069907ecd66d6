#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

namespace trueup {

struct TrianglePoint {
  int triangle = 0;
  std::array<double, 3> weights{};  ///< Of its corners.
};

/// Points spread evenly over triangles, given the running sum of their areas. Each is placed in its triangle
/// by a low-discrepancy sequence, so that they fall on no curve.
inline std::vector<TrianglePoint> spread_by_area(std::span<const double> running_area, int count) {
  constexpr double kFirstRatio = 0.7548776662466927;
  constexpr double kSecondRatio = 0.5698402909980532;
  std::vector<TrianglePoint> points;
  points.reserve(count);
  for (int i = 0; i < count; ++i) {
    const auto at = std::ranges::lower_bound(running_area, (i + 0.5) / count * running_area.back());
    const double a = std::fmod(0.5 + (i + 1) * kFirstRatio, 1);
    const double b = std::fmod(0.5 + (i + 1) * kSecondRatio, 1);
    points.push_back({static_cast<int>(at - running_area.begin()),
                      a + b > 1 ? std::array{a + b - 1, 1 - a, 1 - b} : std::array{1 - a - b, a, b}});
  }
  return points;
}

}  // namespace trueup
