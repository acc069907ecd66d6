#include "implicit/scatter.hpp"

#include <algorithm>
#include <cmath>

namespace trueup::implicit {
namespace {

/// One for the odd and one for the even errors of a symmetric patch.
constexpr int kSmoothingDegrees = 2;

void take_off(std::span<double> from, std::span<const double> unit) {
  const double share = inner(from, unit);
  for (size_t i = 0; i < from.size(); ++i) from[i] -= share * unit[i];
}

/// Linear least squares that takes in more and more functions (Gram–Schmidt with pivoting).
class Regression {
 public:
  explicit Regression(Vector values) : rest_(std::move(values)) {}

  void offer(std::span<const double> function) {
    Vector& offered = offered_.emplace_back(function.begin(), function.end());
    for (const Vector& unit : taken_) take_off(offered, unit);
  }

  /// Takes the most independent of the offered functions, until there are `count`.
  Residual take(int count) {
    while (std::ssize(taken_) < count) {
      const auto next = std::ranges::max_element(offered_, {}, [](const Vector& left) { return inner(left, left); });
      Vector& unit = taken_.emplace_back(std::move(*next));
      offered_.erase(next);
      normalise(unit);
      take_off(rest_, unit);
      for (Vector& function : offered_) take_off(function, unit);
    }
    return {inner(rest_, rest_), static_cast<int>(rest_.size()) - count};
  }

 private:
  Vector rest_;
  std::vector<Vector> offered_;
  std::vector<Vector> taken_;
};

struct Feet {
  Vector distances;  ///< Signed, to first order.
  Matrix moves;      ///< A row for each monomial: how far adding it to the equation moves each point's foot.
};

Feet feet_of(const Patch& patch, const Family& family, const Monomials& monomials) {
  const Equation equation = fit(factor_of(patch, family.monomials, ball_of(patch)), family);
  Feet feet{Vector(point_count(patch)), Matrix(monomials.size(), point_count(patch))};
  Vector values(monomials.size());
  for (int i = 0; i < point_count(patch); ++i) {
    const auto point = point_of(patch, i);
    Vector foot = gradient_at(point, equation, family.monomials);
    const double slope = length(foot);
    if (slope == 0) continue;
    monomials.evaluate(point, equation.ball, 1, values);
    feet.distances[i] = equation.ball.radius * inner(values, equation.coefficients) / slope;
    for (size_t k = 0; k < foot.size(); ++k) foot[k] = point[k] - feet.distances[i] * foot[k] / slope;
    monomials.evaluate(foot, equation.ball, 1 / slope, values);
    for (int j = 0; j < monomials.size(); ++j) feet.moves(j, i) = values[j];
  }
  return feet;
}

/// The number of independent polynomials up to a degree on a hypersurface of the family.
int functions_on(const Family& family, const Monomials& monomials, int degree) {
  return monomials.size(degree) - monomials.size(degree - family.degree());
}

/// How far one of the family's polynomials moves each foot.
Vector moves_of(const Feet& feet, const Family& family, int polynomial) {
  Vector moves(feet.distances.size());
  for (int k = 0; k < family.basis.rows(); ++k) {
    if (family.basis(k, polynomial) == 0) continue;
    for (int i = 0; i < std::ssize(moves); ++i) moves[i] += family.basis(k, polynomial) * feet.moves(k, i);
  }
  return moves;
}

}  // namespace

Scatter scatter_about(const Patch& patch, const Family& family) {
  const int first_degree = family.degree() + (family.is_full() ? 1 : 0);
  const Monomials monomials(patch.dimension, first_degree + kSmoothingDegrees - 1);
  const Feet feet = feet_of(patch, family, monomials);
  Regression regression(feet.distances);
  for (int j = 0; j < family.basis.columns(); ++j) regression.offer(moves_of(feet, family, j));
  Scatter scatter{regression.take(family.freedom())};
  int offered = family.is_full() ? family.monomials.size() : 0;
  for (int degree = first_degree; degree <= monomials.degree(); ++degree) {
    const int count = functions_on(family, monomials, degree);
    if (count >= point_count(patch)) break;
    for (; offered < monomials.size(degree); ++offered) regression.offer(feet.moves.row(offered));
    scatter.smoothed.push_back(regression.take(count));
  }
  return scatter;
}

}  // namespace trueup::implicit
