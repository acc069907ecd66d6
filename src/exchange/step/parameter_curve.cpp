#include "exchange/step/parameter_curve.hpp"

namespace trueup {

ParameterCurve parameter_curve(const Curve& curve, const brep::Chart& chart, double tolerance) {
  const auto uv_at = [&](double t) { return chart.locate(curve.at(t)).uv; };
  const auto misses = [&](const Vec2& on_spline, const Vec2& wanted) {
    return norm(chart.at(on_spline) - chart.at(wanted)) > tolerance;
  };
  ParameterCurve result{approximate<Vec2>(curve.sample_parameters(), uv_at, misses)};
  const std::vector<double>& knots = result.curve.knots;
  for (size_t i = 1; i < knots.size(); ++i)
    for (const double share : {0.25, 0.75}) {
      const double t = mix(knots[i - 1], knots[i], share);
      result.gap = std::max(result.gap, norm(chart.at(result.curve.at(t)) - curve.at(t)));
    }
  for (Vec2& control : result.curve.controls) control = chart.own(control);
  return result;
}

}  // namespace trueup
