#include "geometry/sparse_solve.hpp"

#include <Eigen/SparseCholesky>

namespace trueup {

std::optional<std::vector<Vec3>> solve_sparse(const std::vector<SparseEntry>& entries, const std::vector<Vec3>& right) {
  const auto size = static_cast<int>(right.size());
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(entries.size());
  for (const auto& [row, column, value] : entries)
    if (row >= column) triplets.emplace_back(row, column, value);
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(matrix);
  if (factors.info() != Eigen::Success) return std::nullopt;
  Eigen::MatrixX3d sides(size, 3);
  for (int i = 0; i < size; ++i) sides.row(i) << right[i].x, right[i].y, right[i].z;
  const Eigen::MatrixX3d solved = factors.solve(sides);
  if (!solved.allFinite()) return std::nullopt;
  std::vector<Vec3> solution(size);
  for (int i = 0; i < size; ++i) solution[i] = {solved(i, 0), solved(i, 1), solved(i, 2)};
  return solution;
}

}  // namespace trueup
