#pragma once

#include <array>
#include <span>
#include <vector>

#include "geometry/vector_tools.hpp"

namespace trueup {

/// The four cubic B-spline basis functions that are not zero at a parameter.
struct CubicBasis {
  int first = 0;  ///< The index of the first one's control point.
  std::array<double, 4> values{};
  std::array<double, 4> slopes{};
};

/// Outside the knots' range the end span is continued.
CubicBasis cubic_basis(std::span<const double> knots, double t);

/// A clamped cubic B-spline curve.
template <class V>
struct SplineCurve {
  std::vector<double> knots;
  std::vector<V> controls;

  V at(double t) const {
    const CubicBasis basis = cubic_basis(knots, t);
    V point;
    for (int i = 0; i < 4; ++i) point += basis.values[i] * controls[basis.first + i];
    return point;
  }
};

/// The twice differentiable cubic through `points` at the rising `parameters`; at least two.
template <class V>
SplineCurve<V> interpolate(std::span<const double> parameters, std::span<const V> points);

/// Interpolates `curve`, which is asked for more points between `parameters` until `misses` is false
/// halfway between each two, or until they are many.
template <class V>
SplineCurve<V> approximate(std::vector<double> parameters, const auto& curve, const auto& misses) {
  constexpr int kRounds = 6;
  std::vector<V> points;
  points.reserve(parameters.size());
  for (const double t : parameters) points.push_back(curve(t));
  for (int round = 0;; ++round) {
    SplineCurve<V> spline = interpolate<V>(parameters, points);
    std::vector<double> more_parameters{parameters[0]};
    std::vector<V> more_points{points[0]};
    for (int i = 1; i < count_of(points) && round < kRounds; ++i) {
      const double middle = (parameters[i - 1] + parameters[i]) / 2;
      if (const V point = curve(middle); misses(spline.at(middle), point)) {
        more_parameters.push_back(middle);
        more_points.push_back(point);
      }
      more_parameters.push_back(parameters[i]);
      more_points.push_back(points[i]);
    }
    if (more_points.size() <= points.size()) return spline;
    parameters = std::move(more_parameters);
    points = std::move(more_points);
  }
}

}  // namespace trueup
