#pragma once

#include "geometry/spline_curve.hpp"

namespace trueup {

/// The same curve between two of its parameters alone, and backwards if they fall. Then its parameters are negated.
SplineCurve<Vec3> piece_between(const SplineCurve<Vec3>& curve, double from, double to);

}  // namespace trueup
