#pragma once

#include <span>
#include <vector>

namespace trueup::implicit {

using Vector = std::vector<double>;

/// A small dense matrix, by rows.
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int columns) : rows_(rows), columns_(columns), entries_(static_cast<size_t>(rows) * columns) {}

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  double& operator()(int i, int j) { return entries_[static_cast<size_t>(i) * columns_ + j]; }
  double operator()(int i, int j) const { return entries_[static_cast<size_t>(i) * columns_ + j]; }
  std::span<double> row(int i) { return {&(*this)(i, 0), static_cast<size_t>(columns_)}; }
  std::span<const double> row(int i) const {
    return std::span(entries_).subspan(static_cast<size_t>(i) * columns_, columns_);
  }
  double norm() const;

 private:
  int rows_ = 0;
  int columns_ = 0;
  Vector entries_;
};

double inner(std::span<const double> a, std::span<const double> b);
double length(std::span<const double> a);
double distance(std::span<const double> a, std::span<const double> b);
void normalise(std::span<double> a);

/// With fewer rows in `b` than columns in `a`, the leading block of `a` is used.
Matrix operator*(const Matrix& a, const Matrix& b);
Vector operator*(const Matrix& a, std::span<const double> b);

/// Makes `upper` the triangular factor of itself stacked on `rows` (Householder).
void absorb_rows(Matrix& upper, Matrix rows);

/// Raises the diagonal to the level of rounding, so that the factor can be inverted.
void make_regular(Matrix& upper);

/// Replaces x by the solution y of upperᵀ y = x.
void solve_transposed(const Matrix& upper, std::span<double> x);

/// The b of |metric b| = 1 with the least |upper b|, by inverse iteration. An empty metric is the identity,
/// which makes b the last right singular vector.
Vector least_direction(Matrix upper, const Matrix& metric = {});

}  // namespace trueup::implicit
