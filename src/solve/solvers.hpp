#pragma once

#include <cstdint>

#include "solve/constraint.hpp"
#include "solve/objective.hpp"

namespace trueup::solve {

struct Progress {
  bool converged = false;
  int iterations = 0;
};

/// What every solver is given. The constraints hold in the model at the start, and at the end if it converges.
struct Task {
  const Objective& objective;
  const ConstraintList& constraints;
  int most_iterations = 0;
  std::uint64_t seed = 0;
};

/// A solver stops when a step promises less than this share of the cost.
constexpr double kSettledCost = 1e-11;

/// Sequential constraint satisfaction (Buonamici and Lapini, section III.B).
Progress solve_sequentially(Model& model, const Task& task);
/// Sequential unconstrained minimization (section III.A).
Progress solve_with_penalties(Model& model, const Task& task);
/// GENOCOP III (section IV).
Progress solve_by_evolution(Model& model, const Task& task);

/// Levenberg and Marquardt's share by which the diagonal is raised.
class Damping {
 public:
  double share() const { return share_; }
  /// An auxiliary object is held back long before the faces are: what limits its step is the constraints' curvature.
  double hold() const { return kHoldPerShare * (share_ - kLeast); }
  void relax() { share_ = std::max(share_ / kFactor, kLeast); }
  /// False once no step is short enough.
  bool tighten() { return (share_ = std::max(share_ * kFactor, kFirst)) < kMost; }
  /// Whether it leaves the step as long as Gauss-Newton's.
  bool is_slight() const { return share_ < kFirst; }

 private:
  static constexpr double kLeast = 1e-12;
  static constexpr double kFirst = 1e-8;
  static constexpr double kMost = 1e8;
  static constexpr double kFactor = 10;
  static constexpr double kHoldPerShare = 1e3;
  double share_ = kLeast;
};

/// What the expansion expects the cost to be after a step.
inline double expected_cost(const Model& model, const Quadratics& costs, std::span<const double> step) {
  double cost = 0;
  for (int id = 0; id < model.count(); ++id)
    cost += costs[id].at(step.subspan(model.first_variable(id), model.variables_of(id)));
  return cost;
}

}  // namespace trueup::solve
