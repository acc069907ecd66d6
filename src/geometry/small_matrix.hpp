#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "trueup/vec.hpp"

namespace trueup {

/// Linear least squares in a few unknowns. It stands in for Eigen in the hot fits, whose files then
/// compile in a tenth of the time.
template <int N>
struct NormalEquations {
  using Vector = std::array<double, N>;
  std::array<Vector, N> matrix{};  ///< The lower triangle.
  Vector right{};

  void add(const Vector& row, double value, double weight = 1) {
#pragma GCC unroll 8
    for (int i = 0; i < N; ++i) {
      const double weighted = weight * row[i];
#pragma GCC unroll 8
      for (int j = 0; j <= i; ++j) matrix[i][j] += weighted * row[j];
      right[i] += weighted * value;
    }
  }

  /// By Cholesky, with the diagonal raised by the share `damping` and by `ridge`. Nothing if singular.
  std::optional<Vector> solve(double damping = 0, double ridge = 0) const {
    std::array<Vector, N> lower = matrix;
    Vector x = right;
#pragma GCC unroll 8
    for (int i = 0; i < N; ++i) {
      lower[i][i] += damping * matrix[i][i] + ridge;
#pragma GCC unroll 8
      for (int j = 0; j <= i; ++j) {
        double sum = lower[i][j];
#pragma GCC unroll 8
        for (int k = 0; k < j; ++k) sum -= lower[i][k] * lower[j][k];
        if (j == i && !(sum > 0)) return std::nullopt;
        lower[i][j] = j < i ? sum * lower[j][j] : 1 / std::sqrt(sum);  // the diagonal is kept inverted
      }
      for (int k = 0; k < i; ++k) x[i] -= lower[i][k] * x[k];
      x[i] *= lower[i][i];
    }
    for (int i = N - 1; i >= 0; --i) {
      for (int k = i + 1; k < N; ++k) x[i] -= lower[k][i] * x[k];
      x[i] *= lower[i][i];
    }
    return x;
  }
};

/// A 3 × 3 matrix, by rows.
struct Matrix3 {
  std::array<Vec3, 3> rows{};

  /// Adds a bᵀ.
  void add_outer(const Vec3& a, const Vec3& b) {
    for (int i = 0; i < 3; ++i) rows[i] += a[i] * b;
  }
  Vec3 operator*(const Vec3& v) const { return {dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)}; }
};

/// Of a symmetric matrix, by rising value.
struct Eigenpairs {
  std::array<double, 3> values;
  std::array<Vec3, 3> vectors;
};

Eigenpairs eigenpairs(const Matrix3& symmetric);

/// The least eigenvector alone, many times faster. It is rough unless the least value is well below the others.
Vec3 least_eigenvector(const Matrix3& symmetric);

}  // namespace trueup
