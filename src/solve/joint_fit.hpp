#pragma once

#include <vector>

#include "solve/objective.hpp"
#include "solve/solvability.hpp"
#include "solve/solvers.hpp"

namespace trueup::solve {

struct Problem {
  Model model;                   ///< The faces first, each fitted alone.
  std::vector<Samples> samples;  ///< By face.
  std::vector<Vec3> unassigned;
  std::vector<Constraint> constraints;  ///< The most important first.
  int given = 0;                        ///< So many of them are part of the problem, and not the user's.
};

struct Solution {
  Model model;
  Selection selection;
  Progress progress;
};

/// As select_constraints, but without trusting the rank where the model happens to stand: three points in line lose
/// a degree of freedom only there.
Selection select_at_generic_point(Model& model, const Problem& problem, const Quadratics& metric);

/// Decides which constraints can hold, and fits all faces at once under those. They hold in the result even if the
/// solver does not converge.
Solution fit_jointly(const Problem& problem, const SolverOptions& options);

/// The second half of that, from a model in which the constraints hold.
Progress optimise(Model& model, const Problem& problem, const ConstraintList& constraints,
                  const SolverOptions& options);

}  // namespace trueup::solve
