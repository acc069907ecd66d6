#pragma once

#include <optional>
#include <vector>

#include "geometry/spline_surface.hpp"

namespace trueup {

struct SplineSample {
  Vec3 point;
  Vec2 uv;
  bool exact = true;  ///< Else it is only near the surface, and keeps it from swinging between exact ones.
};

struct FittedSpline {
  SplineSurface surface;
  std::vector<SplineSample> samples;  ///< With the parameters of their nearest points.
  double error = 0;                   ///< The largest distance of an exact sample,
  double guide_error = 0;             ///< and of another.
  /// Of a twisted or lofted wall. It is known before its edges, which follow it. Its rails run along u.
  bool is_wall = false;
};

struct SplineFitOptions {
  double period = 0;           ///< In u, for a closed surface.
  double tolerance = 0;        ///< Knots are added where an exact sample is farther off,
  double guide_tolerance = 0;  ///< or another one is.
  int most_controls = 0;
  double stiffness = 1;  ///< Multiplies the weight of smoothness.
};

/// A smoothed least squares fit with knots where they are needed. It may miss the tolerances.
std::optional<FittedSpline> fit_spline(std::vector<SplineSample> samples, const SplineFitOptions& options);

}  // namespace trueup
