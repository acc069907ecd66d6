#include "geometry/spline_curve.hpp"

#include <algorithm>

namespace trueup {
namespace {

/// The slope at each point. The end spans are parabolas, which neither ring nor straighten the curve.
template <class V>
std::vector<V> spline_slopes(std::span<const double> t, std::span<const V> points) {
  const int n = count_of(points);
  const auto chord = [&](int i) { return (points[i + 1] - points[i]) / (t[i + 1] - t[i]); };
  if (n == 2) return {chord(0), chord(0)};
  std::vector<double> upper(n, 1);
  std::vector<V> slopes(n, 2 * chord(0));
  for (int i = 1; i + 1 < n; ++i) {
    const double before = t[i] - t[i - 1];
    const double after = t[i + 1] - t[i];
    const double pivot = 2 * (before + after) - after * upper[i - 1];
    upper[i] = before / pivot;
    slopes[i] = (3 * (after * chord(i - 1) + before * chord(i)) - after * slopes[i - 1]) / pivot;
  }
  slopes[n - 1] = (2 * chord(n - 2) - slopes[n - 2]) / (1 - upper[n - 2]);
  for (int i = n - 2; i >= 0; --i) slopes[i] = slopes[i] - upper[i] * slopes[i + 1];
  return slopes;
}

}  // namespace

template <class V>
SplineCurve<V> interpolate(std::span<const double> parameters, std::span<const V> points) {
  const std::vector<V> slopes = spline_slopes(parameters, points);
  const int last = count_of(points) - 1;
  SplineCurve<V> spline;
  spline.knots.assign(3, parameters.front());
  spline.knots.insert(spline.knots.end(), parameters.begin(), parameters.end());
  spline.knots.insert(spline.knots.end(), 3, parameters.back());
  spline.controls.push_back(points.front());
  for (int i = 0; i <= last; ++i) {
    const double before = i > 0 ? parameters[i] - parameters[i - 1] : 0;
    const double after = i < last ? parameters[i + 1] - parameters[i] : 0;
    V control = points[i] + (after - before) / 3 * slopes[i];
    if (i > 0 && i < last) {
      const V bend = (6 / after * (points[i + 1] - points[i]) - 4 * slopes[i] - 2 * slopes[i + 1]) / after;
      control = control - before * after / 6 * bend;
    }
    spline.controls.push_back(control);
  }
  spline.controls.push_back(points.back());
  return spline;
}

template SplineCurve<Vec2> interpolate(std::span<const double>, std::span<const Vec2>);
template SplineCurve<Vec3> interpolate(std::span<const double>, std::span<const Vec3>);

}  // namespace trueup
