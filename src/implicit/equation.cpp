#include "implicit/equation.hpp"

#include <algorithm>
#include <cmath>

namespace trueup::implicit {
namespace {

/// The triangular factor of the family's gradients, which are polynomials of a lower degree.
Matrix slopes_of(const Factor& factor, const Family& family) {
  Matrix upper(family.basis.columns(), family.basis.columns());
  for (const Matrix& slope : family.slopes) absorb_rows(upper, factor.upper * slope);
  return upper;
}

Equation equation_of(const Vector& direction, const Matrix& values, const Ball& ball, const Family& family) {
  return {ball, family.basis * direction, ball.radius * length(values * direction)};
}

Vector derivative(const Vector& coefficients, const Monomials& monomials, int axis) {
  Vector result(monomials.size(monomials.degree() - 1));
  for (int i = 0; i < std::ssize(result); ++i)
    result[i] = (monomials.exponent(i, axis) + 1) * coefficients[monomials.times(i, axis)];
  return result;
}

double sum_of_squares(const Factor& factor, const Vector& polynomial) {
  double sum = 0;
  for (int i = 0; i < std::ssize(polynomial); ++i) sum += std::pow(inner(factor.upper.row(i), polynomial), 2);
  return sum;
}

/// Of the gradients, in the ball's units.
double sum_of_slopes(const Factor& factor, const Vector& polynomial, const Monomials& monomials) {
  double sum = 0;
  for (int axis = 0; axis < monomials.dimension(); ++axis)
    sum += sum_of_squares(factor, derivative(polynomial, monomials, axis));
  return sum;
}

/// With its rows divided by the equation's rms gradient on them.
Factor levelled(Factor factor, const Equation& equation, const Monomials& monomials) {
  const double slopes = sum_of_slopes(factor, coefficients_in(factor.ball, equation, monomials), monomials);
  if (slopes == 0) return factor;
  const double weight = std::abs(factor.upper(0, 0)) * factor.ball.radius / std::sqrt(slopes);
  for (int i = 0; i < factor.upper.rows(); ++i)
    for (double& entry : factor.upper.row(i)) entry *= weight;
  return factor;
}

double slope_along(int axis, const Vector& values, const Vector& coefficients, const Monomials& monomials) {
  double slope = 0;
  for (int i = 0; i < monomials.size(monomials.degree() - 1); ++i)
    slope += (monomials.exponent(i, axis) + 1) * coefficients[monomials.times(i, axis)] * values[i];
  return slope;
}

}  // namespace

Matrix values_of(const Factor& factor, const Family& family) {
  Matrix values = factor.upper * family.basis;
  if (values.rows() == values.columns()) return values;
  Matrix upper(values.columns(), values.columns());
  absorb_rows(upper, std::move(values));
  return upper;
}

Equation fit(const Factor& factor, const Family& family) {
  const Matrix values = values_of(factor, family);
  return equation_of(least_direction(values, slopes_of(factor, family)), values, factor.ball, family);
}

Equation refit_evenly(Equation equation, std::span<const Factor> parts, const Family& family) {
  constexpr int kRefits = 2;
  for (int refit = 0; refit < kRefits; ++refit) {
    Factor all = levelled(parts[0], equation, family.monomials);
    for (const Factor& part : parts.subspan(1))
      all = joined(all, levelled(part, equation, family.monomials), family.monomials);
    equation = fit(all, family);
  }
  return equation;
}

Vector coefficients_in(const Ball& ball, const Equation& equation, const Monomials& monomials) {
  return monomials.change_of_ball(equation.ball, ball) * equation.coefficients;
}

double rms_distance(const Equation& equation, const Factor& factor, const Monomials& monomials) {
  const Vector local = coefficients_in(factor.ball, equation, monomials);
  const double slopes = sum_of_slopes(factor, local, monomials);
  return slopes > 0 ? factor.ball.radius * std::sqrt(sum_of_squares(factor, local) / slopes) : INFINITY;
}

Vector gradient_at(std::span<const double> point, const Equation& equation, const Monomials& monomials) {
  Vector values(monomials.size());
  monomials.evaluate(point, equation.ball, 1, values);
  Vector gradient(monomials.dimension());
  for (int axis = 0; axis < monomials.dimension(); ++axis)
    gradient[axis] = slope_along(axis, values, equation.coefficients, monomials);
  return gradient;
}

ConfidenceRegion::ConfidenceRegion(const Factor& factor, const Family& family, double tolerance)
    : family_(&family), stiffness_(values_of(factor, family)) {
  const Matrix slopes = slopes_of(factor, family);
  const Vector direction = least_direction(stiffness_, slopes);
  equation_ = equation_of(direction, stiffness_, factor.ball, family);
  // A multiple of the polynomial is the same hypersurface, so a further row holds its scale.
  const Vector gradients = slopes * direction;
  Matrix scale(1, slopes.columns());
  for (int i = 0; i < slopes.rows(); ++i)
    for (int j = i; j < slopes.columns(); ++j) scale(0, j) += gradients[i] * slopes(i, j);
  absorb_rows(stiffness_, std::move(scale));
  make_regular(stiffness_);
  for (int i = 0; i < stiffness_.rows(); ++i)
    for (double& entry : stiffness_.row(i)) entry *= factor.ball.radius / tolerance;
}

double ConfidenceRegion::share_in(const Ball& ball) const {
  const Matrix change = family_->monomials.change_of_ball(equation_.ball, ball);
  Matrix spread = change * family_->basis;
  for (int i = 0; i < spread.rows(); ++i) solve_transposed(stiffness_, spread.row(i));
  return spread.norm() / length(change * equation_.coefficients);
}

bool ConfidenceRegion::reaches(std::span<const double> point, double margin) const {
  const Monomials& monomials = family_->monomials;
  Vector values(monomials.size());
  monomials.evaluate(point, equation_.ball, 1, values);
  double slope = 0;
  for (int axis = 0; axis < monomials.dimension(); ++axis)
    slope += std::pow(slope_along(axis, values, equation_.coefficients, monomials), 2);
  const double miss =
      std::abs(inner(values, equation_.coefficients)) - std::sqrt(slope) * margin / equation_.ball.radius;
  if (miss <= 0) return true;
  Vector spread(family_->basis.columns());
  family_->combine(values, spread);
  solve_transposed(stiffness_, spread);
  return miss <= length(spread);
}

}  // namespace trueup::implicit
