#pragma once

#include <array>
#include <span>
#include <vector>

#include "geometry/vector_tools.hpp"

namespace trueup {

/// The B-spline basis functions that are not zero at a parameter, of degree `Most` or less.
template <int Most>
struct Basis {
  int first = 0;  ///< The index of the first one's control point.
  std::array<double, Most + 1> values{};
  std::array<double, Most + 1> slopes{};
};

/// Outside the knots' range the end span is continued.
template <int Most>
Basis<Most> spline_basis(std::span<const double> knots, int degree, double t) {
  const int span =
      static_cast<int>(std::upper_bound(knots.begin() + degree + 1, knots.end() - degree - 1, t) - knots.begin()) - 1;
  Basis<Most> basis{.first = span - degree, .values = {1}};
  for (int level = 1; level <= std::min(degree, Most); ++level) {
    double carried = 0;
    for (int i = 0; i < level; ++i) {
      const double low = knots[span + 1 - level + i];
      const double high = knots[span + 1 + i];
      const double share = basis.values[i] / (high - low);
      basis.values[i] = carried + (high - t) * share;
      carried = (t - low) * share;
      if (level == degree) {
        basis.slopes[i] -= degree * share;
        basis.slopes[i + 1] += degree * share;
      }
    }
    basis.values[level] = carried;
  }
  return basis;
}

using CubicBasis = Basis<3>;

inline CubicBasis cubic_basis(std::span<const double> knots, double t) { return spline_basis<3>(knots, 3, t); }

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

  V slope(double t) const {
    const CubicBasis basis = cubic_basis(knots, t);
    V sum;
    for (int i = 0; i < 4; ++i) sum += basis.slopes[i] * controls[basis.first + i];
    return sum;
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
