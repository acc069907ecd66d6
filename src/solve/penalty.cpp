#include "solve/reduced_problem.hpp"
#include "solve/solvers.hpp"

namespace trueup::solve {
namespace {

/// The weight starts at the data's own stiffness, and grows by this factor up to that many times as much.
constexpr double kGrowth = 30;
constexpr double kHeaviest = 1e15;
/// The share of the holding limit at which the constraints count as met.
constexpr double kMetShare = 0.1;

/// The objective plus the weighted squares of the violations (equation 17). Of an inequality only the excess counts.
struct Expansion {
  Quadratics costs;
  Equations equations;

  Expansion(const Model& model, const Task& task)
      : costs(task.objective.expand(model)), equations(linearise(model, task.constraints)) {}

  /// After a step, or with none.
  double squared_violation(std::span<const double> step = {}) const {
    double sum = 0;
    for (const Row& row : equations.equalities) sum += square(step.empty() ? row.value : row.at(step));
    for (const Row& row : equations.inequalities) sum += square(std::max(0.0, step.empty() ? row.value : row.at(step)));
    return sum;
  }

  double merit(double weight) const { return cost_of(costs) + weight * squared_violation(); }
};

/// The inequalities that the step breaks are added until it breaks no other.
std::optional<std::vector<double>> damped_step(const Model& model, const Expansion& here, double weight,
                                               const Damping& damping) {
  const Elimination none(model.variables());
  ReducedProblem problem(model, none, here.costs, damping.share(), damping.hold());
  for (const Row& row : here.equations.equalities) problem.add_square(none.reduce(row), weight);
  std::vector<bool> counted(here.equations.inequalities.size());
  std::optional<std::vector<double>> step = std::vector<double>(model.variables());
  for (bool first = true; step; first = false) {
    bool more = first;
    for (size_t i = 0; i < counted.size(); ++i)
      if (const Row& row = here.equations.inequalities[i]; !counted[i] && row.at(*step) > 0) {
        problem.add_square(none.reduce(row), weight);
        counted[i] = true;
        more = true;
      }
    if (!more) break;
    step = problem.solve();
  }
  return step;
}

/// Levenberg-Marquardt at one weight. False if it has not settled.
bool minimise(Model& model, Expansion& here, const Task& task, double weight, int& iterations) {
  Damping damping;
  while (iterations < task.most_iterations) {
    ++iterations;
    const double merit = here.merit(weight);
    if (auto step = damped_step(model, here, weight, damping)) {
      const double promise = merit - expected_cost(model, here.costs, *step) - weight * here.squared_violation(*step);
      const double resolution = task.objective.resolution(model, merit);
      const bool settled = std::abs(promise) <= kSettledCost * merit + resolution;
      model.limit(*step);
      Model trial = model;
      trial.move(*step);
      Expansion there(trial, task);
      const bool better = trial.is_proper() && there.merit(weight) < merit + (settled ? resolution : 0);
      if (better) {
        model = std::move(trial);
        here = std::move(there);
        damping.relax();
      }
      if (settled) return true;
      if (better) continue;
    }
    if (!damping.tighten()) break;
  }
  return false;
}

}  // namespace

Progress solve_with_penalties(Model& model, const Task& task) {
  Expansion here(model, task);
  const double stiffness = ReducedProblem(model, Elimination(model.variables()), here.costs, 0).stiffness();
  Progress progress;
  for (double weight = stiffness; weight < kHeaviest * stiffness && !progress.converged; weight *= kGrowth) {
    const bool settled = minimise(model, here, task, weight, progress.iterations);
    progress.converged = settled && std::sqrt(here.squared_violation()) <= kMetShare * holding_limit(model);
  }
  return progress;
}

}  // namespace trueup::solve
