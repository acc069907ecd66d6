#include "geometry/curve.hpp"

namespace trueup {
namespace {

constexpr double kSampleAngle = 10 * kDegree;
constexpr int kFewestSteps = 2;

}  // namespace

Vec3 Curve::at(double t) const {
  if (const auto* line = std::get_if<Axis>(&shape)) return line->origin + t * line->direction;
  if (const auto* ellipse = std::get_if<Ellipse>(&shape)) return ellipse->at(t);
  return std::get<SplineCurve<Vec3>>(shape).at(t);
}

std::vector<double> Curve::sample_parameters() const {
  std::vector<double> parameters{first};
  if (const auto* spline = std::get_if<SplineCurve<Vec3>>(&shape)) {
    const double margin = 1e-6 * (last - first);
    for (const double knot : spline->knots)
      if (knot > parameters.back() + margin && knot < last - margin) parameters.push_back(knot);
  }
  if (parameters.size() == 1) {
    const bool turns = std::holds_alternative<Ellipse>(shape);
    const int steps = std::max(kFewestSteps, turns ? static_cast<int>(std::ceil((last - first) / kSampleAngle)) : 0);
    for (int i = 1; i < steps; ++i) parameters.push_back(mix(first, last, static_cast<double>(i) / steps));
  }
  parameters.push_back(last);
  return parameters;
}

}  // namespace trueup
