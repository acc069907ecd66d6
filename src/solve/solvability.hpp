#pragma once

#include <span>
#include <vector>

#include "solve/constraint.hpp"
#include "solve/quadratic.hpp"
#include "trueup/constraints.hpp"

namespace trueup::solve {

struct Verdict {
  ConstraintStatus status = ConstraintStatus::enforced;
  /// Of a rejected one. Empty if no shape near the data meets it even alone.
  std::vector<int> conflicts_with;
};

struct Selection {
  std::vector<Verdict> verdicts;  ///< By constraint.
  ConstraintList accepted;
  int freedom = 0;
};

/// Accepts each constraint that can hold with those accepted before it, by the rank of their Jacobian at a point
/// where they hold. Leaves the model at such a point, reached the way that `metric` minds least.
/// The first `given` constraints are part of the problem, and no conflict names them.
Selection select_constraints(Model& model, std::span<const Constraint> constraints, const Quadratics& metric,
                             int given = 0);

/// The same without the verdicts' details, where the first `holding` constraints are known to hold together.
std::vector<bool> find_rejected(Model& model, const ConstraintList& constraints, const Quadratics& metric, int holding);

}  // namespace trueup::solve
