#pragma once

#include <array>
#include <vector>

#include "geometry/spline_curve.hpp"

namespace trueup {

/// A clamped bicubic B-spline surface.
struct SplineSurface {
  struct Jet {
    Vec3 point;
    Vec3 du;
    Vec3 dv;
  };

  std::array<std::vector<double>, 2> knots;  ///< In u and in v.
  std::vector<Vec3> controls;                ///< By u, then by v.
  bool closed = false;                       ///< Its two ends in u meet.

  int size(int direction) const { return count_of(knots[direction]) - 4; }
  double period() const { return knots[0][size(0)] - knots[0][3]; }

  Jet jet(Vec2 uv) const;
  Vec3 at(const Vec2& uv) const { return jet(uv).point; }

  /// The parameters of the nearest point that can be reached downhill from `start`.
  /// On a closed surface, u may leave the knots' range.
  Vec2 nearest(const Vec3& point, Vec2 start) const;

  /// The curve in v along which a closed surface meets itself.
  SplineCurve<Vec3> seam() const;
};

}  // namespace trueup
