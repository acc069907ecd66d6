#include "geometry/curve.hpp"

namespace trueup {
namespace {

constexpr double kSampleAngle = 10 * kDegree;
constexpr int kFewestSteps = 2;

}  // namespace

Curve Curve::arc_through(Ellipse ellipse, std::span<const Vec3> points) {
  double sweep = 0;
  for (size_t i = 1; i < points.size(); ++i)
    sweep += wrapped(ellipse.angle_of(points[i]) - ellipse.angle_of(points[i - 1]), -kPi);
  if (sweep < 0) ellipse.frame = Frame::about(ellipse.frame.origin, -ellipse.frame.z, ellipse.frame.x);
  return arc(ellipse, ellipse.angle_of(points[0]), std::abs(sweep));
}

double Curve::distance_to_conic(const Vec3& point) const {
  const auto* ellipse = std::get_if<Ellipse>(&shape);
  return ellipse != nullptr ? norm(ellipse->at(ellipse->angle_of(point)) - point)
                            : std::get<Axis>(shape).distance(point);
}

Vec3 Curve::at(double t) const {
  if (const auto* line = std::get_if<Axis>(&shape)) return line->origin + t * line->direction;
  if (const auto* ellipse = std::get_if<Ellipse>(&shape)) return ellipse->at(t);
  return std::get<SplineCurve<Vec3>>(shape).at(t);
}

Vec3 Curve::slope(double t) const {
  if (const auto* line = std::get_if<Axis>(&shape)) return line->direction;
  if (const auto* ellipse = std::get_if<Ellipse>(&shape))
    return ellipse->minor_radius * std::cos(t) * ellipse->frame.y -
           ellipse->major_radius * std::sin(t) * ellipse->frame.x;
  return std::get<SplineCurve<Vec3>>(shape).slope(t);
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
