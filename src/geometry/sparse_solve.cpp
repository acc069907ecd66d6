#include "geometry/sparse_solve.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>

namespace trueup {
namespace {

/// Up to so many unknowns, finding the sparsity costs more than it saves.
constexpr int kMostDense = 40;

/// In place. False if the matrix is singular.
template <class Sides>
bool solve(const std::vector<SparseEntry>& entries, Sides& sides) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(entries.size());
  for (const auto& [row, column, value] : entries)
    if (row >= column) triplets.emplace_back(row, column, value);
  Eigen::SparseMatrix<double> matrix(sides.rows(), sides.rows());
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(matrix);
  if (factors.info() != Eigen::Success) return false;
  sides = factors.solve(sides).eval();
  return sides.allFinite();
}

}  // namespace

std::optional<std::vector<Vec3>> solve_sparse(const std::vector<SparseEntry>& entries, const std::vector<Vec3>& right) {
  const auto size = static_cast<int>(right.size());
  Eigen::MatrixX3d sides(size, 3);
  for (int i = 0; i < size; ++i) sides.row(i) << right[i].x, right[i].y, right[i].z;
  if (!solve(entries, sides)) return std::nullopt;
  std::vector<Vec3> solution(size);
  for (int i = 0; i < size; ++i) solution[i] = {sides(i, 0), sides(i, 1), sides(i, 2)};
  return solution;
}

std::optional<std::vector<double>> solve_sparse(const std::vector<SparseEntry>& entries, std::vector<double> right) {
  const auto size = static_cast<int>(right.size());
  if (size == 0) return right;
  Eigen::Map<Eigen::VectorXd> side(right.data(), size);
  if (size > kMostDense) return solve(entries, side) ? std::optional(std::move(right)) : std::nullopt;
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(size, size);
  for (const auto& [row, column, value] : entries) matrix(row, column) += value;
  side = matrix.ldlt().solve(side).eval();
  return side.allFinite() ? std::optional(std::move(right)) : std::nullopt;
}

}  // namespace trueup
