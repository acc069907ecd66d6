#pragma once

#include <optional>

#include "geometry/spline_curve.hpp"

namespace trueup {

/// The cubic spline that comes nearest to some points in their order, with a knot for every `per_span` of them.
std::optional<SplineCurve<Vec2>> smooth_curve(std::span<const Vec2> points, int per_span);

/// The same curve, with its end spans continued by so much of the parameter.
SplineCurve<Vec2> extended(SplineCurve<Vec2> curve, double before, double after);

}  // namespace trueup
