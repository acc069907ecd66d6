#pragma once

#include <optional>
#include <vector>

#include "geometry/sparse_solve.hpp"
#include "solve/elimination.hpp"
#include "solve/quadratic.hpp"

namespace trueup::solve {

/// A sum of squares in the variables that an elimination leaves free (Buonamici and Lapini, equation 26).
class ReducedProblem {
 public:
  /// `damping` raises each diagonal entry by that share, as Marquardt does. An element with no cost of its own has no
  /// diagonal to raise, and gets the share `hold` of the stiffness.
  ReducedProblem(const Model& model, const Elimination& elimination, const Quadratics& costs, double damping,
                 double hold = 0);

  /// Adds the square of a reduced row.
  void add_square(const Row& reduced, double weight);

  /// The best step, in all the variables.
  std::optional<std::vector<double>> solve() const;

  /// The largest curvature that any element has.
  double stiffness() const { return stiffness_; }
  /// The lower triangle, by the free variables in rising order.
  const std::vector<SparseEntry>& entries() const { return entries_; }

 private:
  const Elimination* elimination_;
  std::vector<int> unknown_of_;  ///< By variable.
  std::vector<SparseEntry> entries_;
  std::vector<double> right_;
  double stiffness_ = 0;
};

/// One element's cost in free variables. `unknown_of` numbers those that may move, and is kNone for the others, which
/// stay at their `values`, or at zero if there are none.
void add_reduced_cost(const Elimination& elimination, int first_variable, int variables, const Quadratic& cost,
                      std::span<const int> unknown_of, std::span<const double> values,
                      std::vector<SparseEntry>& entries, std::vector<double>& right);

/// The step of least cost that keeps the equations eliminated and the inequalities, which an active set decides.
/// Nothing if there is none.
std::optional<std::vector<double>> best_step(const Model& model, const Elimination& elimination,
                                             std::span<const Row> inequalities, const Quadratics& costs, double damping,
                                             double hold = 0);

}  // namespace trueup::solve
