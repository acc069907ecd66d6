#pragma once

#include "geometry/curve.hpp"
#include "geometry/spline_fit.hpp"

namespace trueup {

/// An edge's curve in the parameters of an open spline face that was fitted to it. Without one, a reader
/// projects the edge itself, and may land on a part of the surface that lies outside the face.
SplineCurve<Vec2> parameter_curve(const Curve& curve, const FittedSpline& face, double tolerance);

}  // namespace trueup
