#include "implicit/factor.hpp"

#include <algorithm>

namespace trueup::implicit {
namespace {

/// So many rows of the collocation matrix stay in the cache.
constexpr int kBlockRows = 256;

}  // namespace

Ball ball_of(const Patch& patch) {
  const int count = point_count(patch);
  const std::span<const double> first = point_of(patch, 0);
  Ball ball{Vector(patch.dimension)};
  for (int k = 0; k < patch.dimension; ++k) {
    for (int i = 0; i < count; ++i) ball.centre[k] += point_of(patch, i)[k] - first[k];
    ball.centre[k] = first[k] + ball.centre[k] / count;
  }
  for (int i = 0; i < count; ++i) ball.radius = std::max(ball.radius, distance(point_of(patch, i), ball.centre));
  return ball;
}

Factor factor_of(const Patch& patch, const Monomials& monomials, const Ball& ball, double weight) {
  const int count = point_count(patch);
  Factor factor{ball, Matrix(monomials.size(), monomials.size()), static_cast<double>(count)};
  for (int first = 0; first < count; first += kBlockRows) {
    Matrix rows(std::min(kBlockRows, count - first), monomials.size());
    for (int i = 0; i < rows.rows(); ++i) monomials.evaluate(point_of(patch, first + i), ball, weight, rows.row(i));
    absorb_rows(factor.upper, std::move(rows));
  }
  return factor;
}

Factor joined(const Factor& a, const Factor& b, const Monomials& monomials) {
  Factor both{enclosing(a.ball, b.ball), {}, a.points + b.points};
  both.upper = a.upper * monomials.change_of_ball(both.ball, a.ball);
  absorb_rows(both.upper, b.upper * monomials.change_of_ball(both.ball, b.ball));
  return both;
}

}  // namespace trueup::implicit
