#pragma once

#include "brep/chart.hpp"

namespace trueup {

/// An edge in the parameters of a free-form face, with the same parameter as its curve.
struct ParameterCurve {
  SplineCurve<Vec2> curve;
  double gap = 0;  ///< Between the two curves.
};

/// The face must have no seam.
ParameterCurve parameter_curve(const Curve& curve, const brep::Chart& chart, double tolerance);

}  // namespace trueup
