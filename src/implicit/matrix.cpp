#include "implicit/matrix.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace trueup::implicit {
namespace {

/// Iteration is slow only between directions that fit almost equally well, where either will do.
constexpr int kMostIterations = 40;

/// The change of a unit direction at which iteration ends.
constexpr double kSettled = 1e-7;

void add_multiple(std::span<double> sum, double weight, std::span<const double> term, size_t first) {
  for (size_t k = first; k < sum.size(); ++k) sum[k] += weight * term[k];
}

void solve(const Matrix& upper, std::span<double> x) {
  for (int i = upper.rows() - 1; i >= 0; --i)
    x[i] = (x[i] - inner(upper.row(i).subspan(i + 1), x.subspan(i + 1))) / upper(i, i);
}

/// result = metricᵀ metric x
void weigh(const Matrix& metric, const Vector& x, Vector& result) {
  std::ranges::fill(result, 0);
  for (int i = 0; i < metric.rows(); ++i) add_multiple(result, inner(metric.row(i), x), metric.row(i), 0);
}

}  // namespace

double Matrix::norm() const { return length(entries_); }

double inner(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (size_t i = 0; i < b.size(); ++i) sum += a[i] * b[i];
  return sum;
}

double length(std::span<const double> a) { return std::sqrt(inner(a, a)); }

double distance(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return std::sqrt(sum);
}

void normalise(std::span<double> a) {
  const double size = length(a);
  if (size == 0) return;
  for (double& entry : a) entry /= size;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix product(std::min(a.rows(), b.rows()), b.columns());
  for (int i = 0; i < product.rows(); ++i)
    for (int k = 0; k < b.rows(); ++k)
      if (a(i, k) != 0) add_multiple(product.row(i), a(i, k), b.row(k), 0);
  return product;
}

Vector operator*(const Matrix& a, std::span<const double> b) {
  Vector product(a.rows());
  for (int i = 0; i < a.rows(); ++i) product[i] = inner(a.row(i), b);
  return product;
}

void absorb_rows(Matrix& upper, Matrix rows) {
  Vector along(upper.columns());
  for (int j = 0; j < upper.columns(); ++j) {
    double below = 0;
    for (int i = 0; i < rows.rows(); ++i) below += rows(i, j) * rows(i, j);
    if (below == 0) continue;
    const double diagonal = -std::copysign(std::sqrt(below + upper(j, j) * upper(j, j)), upper(j, j));
    const double head = upper(j, j) - diagonal;
    const double weight = 1 / (diagonal * head);
    for (int k = j + 1; k < upper.columns(); ++k) along[k] = head * upper(j, k);
    for (int i = 0; i < rows.rows(); ++i)
      if (rows(i, j) != 0) add_multiple(along, rows(i, j), rows.row(i), j + 1);
    for (int i = 0; i < rows.rows(); ++i)
      if (rows(i, j) != 0) add_multiple(rows.row(i), weight * rows(i, j), along, j + 1);
    add_multiple(upper.row(j), weight * head, along, j + 1);
    upper(j, j) = diagonal;
  }
}

void make_regular(Matrix& upper) {
  const double least = std::numeric_limits<double>::epsilon() * std::abs(upper(0, 0)) / upper.rows();
  for (int i = 0; i < upper.rows(); ++i)
    if (std::abs(upper(i, i)) < least) upper(i, i) = least;
}

void solve_transposed(const Matrix& upper, std::span<double> x) {
  for (int i = 0; i < upper.rows(); ++i) {
    x[i] /= upper(i, i);
    add_multiple(x, -x[i], upper.row(i), i + 1);
  }
}

Vector least_direction(Matrix upper, const Matrix& metric) {
  make_regular(upper);
  Vector direction(upper.rows());
  Vector next(upper.rows());
  // An irrational start is at right angles to no solution that symmetric data could have.
  for (int i = 0; i < upper.rows(); ++i) direction[i] = 1 / (i + std::numbers::sqrt2);
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    if (metric.rows() > 0) {
      weigh(metric, direction, next);
    } else {
      next = direction;
    }
    solve_transposed(upper, next);
    normalise(next);
    solve(upper, next);
    normalise(next);
    std::swap(direction, next);
    if (distance(direction, next) < kSettled) break;
  }
  const double size = metric.rows() > 0 ? length(metric * direction) : 1;
  for (double& entry : direction) entry /= size;
  return direction;
}

}  // namespace trueup::implicit
