#pragma once

#include <optional>
#include <vector>

#include "solve/elimination.hpp"
#include "solve/quadratic.hpp"

namespace trueup::solve {

/// What a constraint is to those before it.
struct Standing {
  int rank = 0;         ///< How many of its equations are new.
  bool bounds = false;  ///< It has an inequality that the earlier equations do not settle.
  bool broken = false;  ///< The earlier ones settle some of it otherwise.
};

/// Constraints expanded where the model stands, and eliminated in order of priority.
struct Sweep {
  Elimination elimination;
  std::vector<Row> inequalities;
  std::vector<Standing> standings;  ///< By constraint. To be trusted once `unmet` is within the precision.
  double unmet = 0;                 ///< The largest violation among the rows that were taken.
};

Sweep sweep(const Model& model, const ConstraintList& constraints);

/// Moves the model by Newton's method until all constraints hold but the broken ones, the way that `metric` minds
/// least; with no metric, the shortest way. Gives the last sweep, or nothing if it does not get there.
std::optional<Sweep> restore(Model& model, const ConstraintList& constraints, const Quadratics& metric,
                             int most_steps = 80);

/// The same where none may be broken.
std::optional<Sweep> restore_all(Model& model, const ConstraintList& constraints, const Quadratics& metric);

/// The curvatures alone: the cost of a step, whichever way the data pulls.
Quadratics metric_of(Quadratics costs);

}  // namespace trueup::solve
