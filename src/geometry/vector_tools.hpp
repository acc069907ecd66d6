#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup {

constexpr double kPi = std::numbers::pi;
constexpr double kTurn = 2 * kPi;
constexpr double kDegree = kPi / 180;

/// A unit vector that no direction of a real part is square to, for putting things in an order.
constexpr Vec3 kAskew{0.7236067977499790, 0.5257311121191336, 0.4472135954999579};

constexpr double square(double x) { return x * x; }

template <class Range>
int count_of(const Range& range) {
  return static_cast<int>(std::size(range));
}

template <class V>
V mix(const V& a, const V& b, double t) {
  return a + t * (b - a);
}

template <class V>
double distance_to_segment(const V& point, const V& a, const V& b) {
  const double squared = dot(b - a, b - a);
  return norm(point - mix(a, b, squared > 0 ? std::clamp(dot(point - a, b - a) / squared, 0.0, 1.0) : 0));
}

constexpr Vec2 quarter_turned(const Vec2& v) { return {-v.y, v.x}; }
inline Vec2 heading(double angle) { return {std::cos(angle), std::sin(angle)}; }

inline double angle_between(const Vec3& a, const Vec3& b) { return std::atan2(norm(cross(a, b)), dot(a, b)); }

/// The part of `v` that is square to the unit vector `axis`.
inline Vec3 reject(const Vec3& v, const Vec3& axis) { return v - dot(v, axis) * axis; }

inline Vec3 any_perpendicular(const Vec3& axis) {
  return normalized(reject(std::abs(axis.x) < 0.8 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}, axis));
}

inline Vec3 rotated(const Vec3& v, const Vec3& axis, double angle) {
  const Vec3 across = reject(v, axis);
  return v - across + std::cos(angle) * across + std::sin(angle) * cross(axis, across);
}

/// `value` moved by whole periods into [start, start + period).
inline double wrapped(double value, double start = 0, double period = kTurn) {
  return value - period * std::floor((value - start) / period);
}

/// A line in space.
struct Axis {
  Vec3 origin;
  Vec3 direction;  ///< A unit vector.

  Vec3 foot(const Vec3& point) const { return origin + dot(point - origin, direction) * direction; }
  double distance(const Vec3& point) const { return norm(reject(point - origin, direction)); }
};

/// A right-handed orthonormal frame.
struct Frame {
  Vec3 origin;
  Vec3 x, y, z;

  static Frame about(const Vec3& origin, const Vec3& z) { return about(origin, z, any_perpendicular(z)); }
  static Frame about(const Vec3& origin, const Vec3& z, const Vec3& towards) {
    const Vec3 x = normalized(reject(towards, z));
    return {origin, x, cross(z, x), z};
  }
  Vec3 local(const Vec3& point) const {
    const Vec3 offset = point - origin;
    return {dot(offset, x), dot(offset, y), dot(offset, z)};
  }
  Vec3 global(const Vec3& point) const { return origin + point.x * x + point.y * y + point.z * z; }
  Vec3 radial(double angle) const { return std::cos(angle) * x + std::sin(angle) * y; }
};

template <class V>
V mean_of(std::span<const V> points) {
  V sum;
  for (const V& p : points) sum += p;
  return sum / static_cast<double>(points.size());
}

/// The rms distance from the mean.
template <class V>
double spread_of(std::span<const V> points) {
  const V centre = mean_of(points);
  double squares = 0;
  for (const V& point : points) squares += dot(point - centre, point - centre);
  return std::sqrt(squares / count_of(points));
}

/// The value that `share` of the others do not exceed. Needs at least one.
inline double quantile(std::vector<double> values, double share) {
  const auto at = values.begin() + std::lround(share * (count_of(values) - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

template <class T>
void sort_unique(std::vector<T>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace trueup
