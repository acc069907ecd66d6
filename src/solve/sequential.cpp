#include "solve/reduced_problem.hpp"
#include "solve/restore.hpp"
#include "solve/solvers.hpp"

namespace trueup::solve {
namespace {

constexpr double kPoorGain = 0.25;

}  // namespace

// Every step is brought back onto the constraints before it is judged, so the model is feasible whenever it stops.
Progress solve_sequentially(Model& model, const Task& task) {
  Quadratics costs = task.objective.expand(model);
  Sweep here = sweep(model, task.constraints);
  Damping damping;
  for (int iteration = 1; iteration <= task.most_iterations; ++iteration) {
    const double cost = cost_of(costs);
    if (auto step = best_step(model, here.elimination, here.inequalities, costs, damping.share(), damping.hold())) {
      double promise = cost - expected_cost(model, costs, *step);
      const bool settled = promise <= kSettledCost * cost + task.objective.resolution(model, cost);
      model.limit(*step);
      promise = cost - expected_cost(model, costs, *step);
      Model trial = model;
      trial.move(*step);
      auto there = restore_all(trial, task.constraints, metric_of(costs));
      if (settled) {
        // So short a step is exact, though the cost cannot show it.
        if (there && damping.is_slight() && task.objective.cost(trial) <= cost + task.objective.resolution(model, cost))
          model = std::move(trial);
        return {true, iteration};
      }
      if (Quadratics next = there ? task.objective.expand(trial) : Quadratics{}; there && cost_of(next) < cost) {
        model = std::move(trial);
        here = std::move(*there);
        costs = std::move(next);
        // A step that gains far less than it promised has overshot, and the next would swing back as far.
        if (cost - cost_of(costs) < kPoorGain * promise) {
          damping.tighten();
        } else {
          damping.relax();
        }
        continue;
      }
    }
    if (!damping.tighten()) return {false, iteration};
  }
  return {false, task.most_iterations};
}

}  // namespace trueup::solve
