#include "implicit/revolution.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/direct_fit.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/refine.hpp"

namespace trueup::implicit {
namespace {

/// Several times the seven parameters of a torus.
constexpr size_t kSamples = 48;

/// A sample of a patch may lie further off than the whole, and a primitive has less freedom than its family.
constexpr double kSampleMargin = 1.5;

/// Steps by this share of the points never fall in step with a grid.
constexpr double kGoldenShare = 0.6180339887498949;

/// In the coordinates of the equation's ball.
struct Samples {
  std::vector<Vec3> points;
  std::vector<Axis> normals;
  double tolerance = 0;
};

Samples samples_of(const Scene& scene, std::span<const Member> members, const Equation& equation,
                   const Monomials& monomials) {
  Samples samples;
  const Ball& ball = equation.ball;
  const Vec3 centre{ball.centre[0], ball.centre[1], ball.centre[2]};
  for (size_t i = 0; i < kSamples; ++i) {
    const Member& member = members[(2 * i + 1) * members.size() / (2 * kSamples)];
    const Patch& patch = scene.patches[member.patch];
    const auto point = point_of(patch, static_cast<int>(std::fmod(i * kGoldenShare, 1) * point_count(patch)));
    const Vector gradient = gradient_at(point, equation, monomials);
    samples.points.push_back((Vec3{point[0], point[1], point[2]} - centre) / ball.radius);
    samples.normals.push_back({samples.points.back(), normalized(Vec3{gradient[0], gradient[1], gradient[2]})});
    samples.tolerance += square(member.tolerance / ball.radius) / kSamples;
  }
  samples.tolerance = kSampleMargin * std::sqrt(samples.tolerance);
  return samples;
}

/// A cylinder's normals are all at right angles to its axis.
std::optional<Cylinder> first_cylinder(const Samples& samples) {
  Matrix3 spread;
  for (const Axis& normal : samples.normals) spread.add_outer(normal.direction, normal.direction);
  return fit_cylinder(samples.points, eigenpairs(spread).vectors[0]);
}

/// The simplest first.
std::vector<std::pair<ClusterType, Primitive>> starts_for(const Samples& samples, int degree) {
  std::vector<std::pair<ClusterType, Primitive>> starts;
  if (degree == 2)
    if (const auto cylinder = first_cylinder(samples)) starts.emplace_back(ClusterType::cylinder, *cylinder);
  for (const Axis& axis : axes_meeting(samples.normals)) {
    if (degree == 2) {
      starts.emplace_back(ClusterType::cone, fit_cone(samples.points, axis));
    } else if (const auto torus = fit_torus(samples.points, axis)) {
      starts.emplace_back(ClusterType::torus, *torus);
    }
  }
  return starts;
}

}  // namespace

Recognised recognise_revolution(const Scene& scene, std::span<const Member> members, const Equation& equation,
                                const Monomials& monomials) {
  if (scene.dimension != 3 || (monomials.degree() != 2 && monomials.degree() != 4)) return {};
  const Samples samples = samples_of(scene, members, equation, monomials);
  for (const auto& [type, start] : starts_for(samples, monomials.degree())) {
    double rms = rms_from(start, samples.points);
    if (rms > samples.tolerance) rms = rms_from(refine(start, samples.points, samples.tolerance), samples.points);
    if (rms <= samples.tolerance) return {type, rms * equation.ball.radius};
  }
  return {};
}

}  // namespace trueup::implicit
