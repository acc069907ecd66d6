#include "brep/parameter_curve.hpp"

namespace trueup {

SplineCurve<Vec2> parameter_curve(const Curve& curve, const FittedSpline& face, double tolerance) {
  const auto uv_at = [&](double t) {
    const Vec3 point = curve.at(t);
    if (const auto& sweep = face.surface.sweep)
      return sweep->parameters(sweep->nearest(sweep->motion.section(point)), sweep->motion.travel(point));
    const auto distance = [&](const SplineSample& sample) { return dot(sample.point - point, sample.point - point); };
    return face.surface.nearest(point, std::ranges::min_element(face.samples, {}, distance)->uv);
  };
  const auto misses = [&](const Vec2& on_spline, const Vec2& wanted) {
    return norm(face.surface.at(on_spline) - face.surface.at(wanted)) > tolerance;
  };
  return approximate<Vec2>(curve.sample_parameters(), uv_at, misses);
}

}  // namespace trueup
