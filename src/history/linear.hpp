#pragma once

#include <array>
#include <cmath>
#include <map>

#include "trueup/vec.hpp"

namespace trueup::history {

/// A sum of multiples of numbered variables.
struct Linear {
  /// A smaller multiple comes only of rounding.
  static constexpr double kNothing = 1e-10;

  std::map<int, double> terms;
  double constant = 0;

  static Linear of(int variable) { return {{{variable, 1}}}; }
  static Linear number(double value) { return {{}, value}; }

  bool is_zero() const { return terms.empty() && std::abs(constant) < kNothing; }

  Linear& add(const Linear& other, double factor) {
    for (const auto& [variable, multiple] : other.terms) {
      terms[variable] += factor * multiple;
      if (std::abs(terms[variable]) < kNothing) terms.erase(variable);
    }
    constant += factor * other.constant;
    return *this;
  }
};

inline Linear operator+(Linear a, const Linear& b) { return a.add(b, 1); }
inline Linear operator-(Linear a, const Linear& b) { return a.add(b, -1); }
inline Linear operator*(double factor, const Linear& a) { return Linear{}.add(a, factor); }

using Point2 = std::array<Linear, 2>;
using Point3 = std::array<Linear, 3>;

inline Linear along(const Vec2& direction, const Point2& p) { return direction.x * p[0] + direction.y * p[1]; }
inline Linear along(const Vec3& direction, const Point3& p) {
  return direction.x * p[0] + direction.y * p[1] + direction.z * p[2];
}
inline Point2 moved(const Point2& p, const Vec2& direction, const Linear& by) {
  return {p[0] + direction.x * by, p[1] + direction.y * by};
}
inline Point3 moved(const Point3& p, const Vec3& direction, const Linear& by) {
  return {p[0] + direction.x * by, p[1] + direction.y * by, p[2] + direction.z * by};
}

}  // namespace trueup::history
