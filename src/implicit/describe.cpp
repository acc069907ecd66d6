#include "implicit/describe.hpp"

#include <algorithm>
#include <cmath>

#include "implicit/revolution.hpp"

namespace trueup::implicit {
namespace {

using enum ClusterType;

/// However loose the fit, axes in a ratio below 30 make no parabola, nor a hyperbola a pair of lines.
constexpr double kLargestDefect = 1e-3;

ClusterType by_dimension(int dimension, ClusterType in_plane, ClusterType in_space, ClusterType beyond) {
  if (dimension == 2) return in_plane;
  return dimension == 3 ? in_space : beyond;
}

/// By the invariants of f + dx + ey + ax² + bxy + cy².
ClusterType conic_type(const Group& group, const Family& family) {
  const ConfidenceRegion confidence(group.factor, family, group.tolerance());
  Vector q = confidence.equation().coefficients;
  normalise(q);
  const auto [f, d, e, a, b, c] = std::tuple(q[0], q[1] / 2, q[2] / 2, q[3], q[4] / 2, q[5]);
  const double doubt = confidence.share_in(group.factor.ball);
  const double bend = std::sqrt(a * a + 2 * b * b + c * c);
  const double discriminant = a * c - b * b;
  const double determinant = f * discriminant - d * (c * d - b * e) - e * (a * e - b * d);
  if (std::abs(determinant) <= std::min(doubt, kLargestDefect) * bend * bend) return algebraic;
  if (std::abs(discriminant) <= std::min(doubt, kLargestDefect * bend) * bend) return parabola;
  return discriminant > 0 ? ellipse : hyperbola;
}

ClusterType type_of(const Scene& scene, const Group& group, const Equation& equation) {
  const Family& family = scene.families[group.family];
  if (family.kind == Family::Kind::flat) return by_dimension(scene.dimension, line, plane, hyperplane);
  if (family.kind == Family::Kind::round) return by_dimension(scene.dimension, circle, sphere, hypersphere);
  if (family.kind == Family::Kind::cyclide) return torus;
  if (family.degree() == 2 && scene.dimension == 2) return conic_type(group, family);
  const ClusterType found = recognise_revolution(scene, group.members, equation, family.monomials).type;
  if (found != free_form) return found;
  return family.degree() == 2 ? quadric : algebraic;
}

/// Of unit length. The first large coefficient of the highest degree is positive.
Vector input_coefficients(const Equation& equation, const Monomials& monomials) {
  Vector coefficients = coefficients_in({Vector(monomials.dimension()), 1}, equation, monomials);
  const auto largest_of = [](std::span<const double> values) {
    return std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
  };
  const auto highest = std::span(coefficients).subspan(monomials.size(monomials.degree() - 1));
  const double large = largest_of(highest) / 2;
  const double first = *std::ranges::find_if(highest, [&](double value) { return !(std::abs(value) < large); });
  const double scale = std::copysign(largest_of(coefficients), first);
  for (double& coefficient : coefficients) coefficient = coefficient / scale + 0.0;
  normalise(coefficients);
  return coefficients;
}

}  // namespace

Cluster describe(const Scene& scene, const Group& group) {
  Cluster cluster;
  cluster.patches = group.patches();
  if (group.family == kNoFamily) return cluster;
  const Family& family = scene.families[group.family];
  const Equation equation = fit(group.factor, family);
  cluster.degree = family.degree();
  cluster.type = type_of(scene, group, equation);
  cluster.coefficients = input_coefficients(equation, family.monomials);
  cluster.rms = equation.rms;
  return cluster;
}

}  // namespace trueup::implicit
