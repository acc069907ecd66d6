#include "geometry/small_matrix.hpp"

#include <Eigen/Eigenvalues>

namespace trueup {

Eigenpairs eigenpairs(const Matrix3& symmetric) {
  Eigen::Matrix3d matrix;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j) matrix(i, j) = symmetric.rows[i][j];
  // The closed form is quicker, but loses the small eigenvalues of long thin faces.
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver(matrix);
  Eigenpairs pairs{};
  for (int i = 0; i < 3; ++i) {
    const auto vector = solver.eigenvectors().col(i);
    pairs.values[i] = solver.eigenvalues()[i];
    pairs.vectors[i] = {vector.x(), vector.y(), vector.z()};
  }
  return pairs;
}

Vec3 least_eigenvector(const Matrix3& symmetric) {
  const auto& [a, b, c] = symmetric.rows;
  const Matrix3 adjugate{{cross(b, c), cross(c, a), cross(a, b)}};
  const auto& [x, y, z] = adjugate.rows;
  const Vec3 start = x.x >= y.y && x.x >= z.z ? x : (y.y >= z.z ? y : z);
  const Vec3 vector = normalized(adjugate * normalized(adjugate * normalized(start)));
  return vector == Vec3{} ? Vec3{0, 0, 1} : vector;
}

}  // namespace trueup
