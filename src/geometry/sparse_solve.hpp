#pragma once

#include <optional>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup {

/// Entries at the same place add up.
struct SparseEntry {
  int row = 0;
  int column = 0;
  double value = 0;
};

/// Solves a symmetric positive definite system for three right sides. Entries above the diagonal are ignored.
std::optional<std::vector<Vec3>> solve_sparse(const std::vector<SparseEntry>& entries, const std::vector<Vec3>& right);

/// The same for one.
std::optional<std::vector<double>> solve_sparse(const std::vector<SparseEntry>& entries, std::vector<double> right);

}  // namespace trueup
