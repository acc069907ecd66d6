#include "solve/joint_fit.hpp"

#include "solve/restore.hpp"

namespace trueup::solve {
namespace {

/// Moments pay where the faces have more points than this on average.
constexpr size_t kPointsWorthMoments = 200;
/// The share of the size by which a model is shaken out of a singular position.
constexpr double kShake = 1e-3;

Objective objective_of(const Model& model, const Problem& problem, Distance distance) {
  return {model, problem.samples, problem.unassigned.empty() ? distance : Distance::euclidean, problem.unassigned,
          count_of(problem.samples)};
}

Progress run_solver(Model& model, const Objective& objective, const ConstraintList& constraints,
                    const SolverOptions& options) {
  // By Solver.
  constexpr std::array kSolvers{solve_sequentially, solve_with_penalties, solve_by_evolution};
  const Task task{objective, constraints, options.most_iterations, options.seed};
  Model result = model;
  Progress progress = kSolvers[static_cast<int>(options.solver)](result, task);
  const auto holds = [&](const Constraint* c) { return violation(result, *c) <= holding_limit(result); };
  if (!std::ranges::all_of(constraints, holds)) {
    progress.converged = false;
    if (!restore_all(result, constraints, metric_of(objective.expand(model)))) return progress;
  }
  model = std::move(result);
  return progress;
}

}  // namespace

Progress optimise(Model& model, const Problem& problem, const ConstraintList& constraints,
                  const SolverOptions& options) {
  const Objective objective = objective_of(model, problem, options.distance);
  size_t points = 0;
  for (const Samples& some : problem.samples) points += some.points.size();
  Progress first;
  if (options.distance == Distance::euclidean && problem.unassigned.empty() &&
      points > kPointsWorthMoments * problem.samples.size()) {
    // The faithful optimum is cheap, and so near to the Euclidean one that few passes over the points are left.
    Model near = model;
    first = run_solver(near, objective_of(model, problem, Distance::faithful), constraints, options);
    if (objective.cost(near) < objective.cost(model)) model = std::move(near);
  }
  Progress last = run_solver(model, objective, constraints, options);
  last.iterations += first.iterations;
  return last;
}

Selection select_at_generic_point(Model& model, const Problem& problem, const Quadratics& metric) {
  Model shaken = model;
  Selection selection = select_constraints(model, problem.constraints, metric, problem.given);
  if (selection.accepted.size() == problem.constraints.size()) return selection;
  std::vector<double> shake(shaken.variables());
  for (int v = 0; v < shaken.variables(); ++v) shake[v] = kShake * shaken.size() * std::sin(square(v + 1));
  shaken.move(shake);
  ConstraintList all;
  std::vector<bool> rejected;
  for (size_t i = 0; i < problem.constraints.size(); ++i) {
    all.push_back(&problem.constraints[i]);
    rejected.push_back(selection.verdicts[i].status == ConstraintStatus::rejected);
  }
  // The first constraint on which the two differ decides, since it outranks all that follow.
  if (!(find_rejected(shaken, all, metric, 0) < rejected)) return selection;
  model = std::move(shaken);
  return select_constraints(model, problem.constraints, metric, problem.given);
}

Solution fit_jointly(const Problem& problem, const SolverOptions& options) {
  Solution solution{problem.model};
  const Quadratics metric = metric_of(objective_of(problem.model, problem, Distance::euclidean).expand(problem.model));
  solution.selection = select_at_generic_point(solution.model, problem, metric);
  solution.progress = optimise(solution.model, problem, solution.selection.accepted, options);
  return solution;
}

}  // namespace trueup::solve
