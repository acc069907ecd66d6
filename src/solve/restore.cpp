#include "solve/restore.hpp"

#include "solve/reduced_problem.hpp"

namespace trueup::solve {
namespace {

/// It gives up when the violation has not halved in so many steps.
constexpr int kPatience = 24;
/// Keeps long moves out of the directions that the data barely minds, in which they would not be linear.
constexpr double kDamping = 1e-6;
/// Shares of the size. A row that needs a longer step waits until those before it hold to the second: only there
/// can a conflict be told from a constraint that is merely far off.
constexpr double kLongStep = 0.1;
constexpr double kFirmFooting = 1e-9;
/// What rounding may leave of a violation, in units of the precision, once it no longer falls.
constexpr double kRoundingLeft = 100;
/// Shares of the faces' stiffness by which auxiliary objects are held back, in turn.
constexpr std::array kHolds{1e-4, 1e-2, 1.0};

Standing take_rows(const Model& model, const Equations& own, Sweep& all) {
  Standing standing;
  const double limit = holding_limit(model);
  double doubt = 0;
  for (const Row& row : own.equalities) doubt = std::max(doubt, all.elimination.doubt_about(row));
  for (const Row& row : own.equalities) {
    const Row reduced = all.elimination.reduce(row);
    const bool is_far = std::abs(reduced.value) > kLongStep * model.size() * reduced.largest_factor();
    if (is_independent(row, reduced, doubt) && (!is_far || doubt <= kFirmFooting)) {
      all.elimination.take(reduced, std::max(doubt, std::abs(row.value) / model.size()));
      all.unmet = std::max(all.unmet, std::abs(row.value));
      ++standing.rank;
    } else {
      standing.broken |= !(std::abs(row.value) <= limit);
    }
  }
  for (const Row& row : own.inequalities) {
    if (is_independent(row, all.elimination.reduce(row), 0)) {
      all.inequalities.push_back(row);
      all.unmet = std::max(all.unmet, row.value);
      standing.bounds = true;
    } else {
      standing.broken |= !(row.value <= limit);
    }
  }
  return standing;
}

/// The farthest that a step moves an element which the metric does not mind, where it minds some.
double largest_unweighted_step(const Model& model, const Quadratics& metric, std::span<const double> step) {
  double stride = 0;
  for (int v = 0; v < model.variables() && !metric.empty(); ++v)
    if (const int id = model.element_of_variable(v);
        id >= count_of(metric) || metric[id].curvature == Quadratic{}.curvature)
      stride = std::max(stride, std::abs(step[v]));
  return stride;
}

/// One of Newton's steps, and the sweep where it ends. An auxiliary object costs nothing to move, so where its
/// equations are nearly dependent it is flung far, to mend a gap that only the faces can close. Then it is held back.
std::optional<Sweep> step_on(Model& model, const Sweep& here, const ConstraintList& constraints,
                             const Quadratics& metric) {
  const auto step_with = [&](double hold) {
    auto step = best_step(model, here.elimination, here.inequalities, metric, kDamping, hold);
    return step ? step : best_step(model, here.elimination, {}, metric, kDamping, hold);
  };
  const auto take = [&](Model& shape, std::vector<double>& step) {
    shape.limit(step);
    shape.move(step);
    return sweep(shape, constraints);
  };
  const auto gains = [&](const Sweep& there) {
    return there.unmet <= here.unmet / 2 || there.elimination.freedom() < here.elimination.freedom();
  };
  auto step = step_with(0);
  if (!step || std::ranges::all_of(*step, [&](double s) { return std::abs(s) < model.precision() / 4; }))
    return std::nullopt;
  if (largest_unweighted_step(model, metric, *step) <= 2 * here.unmet ||
      here.unmet <= kRoundingLeft * model.precision())
    return take(model, *step);
  Model best = model;
  Sweep there = take(best, *step);
  for (size_t i = 0; i < kHolds.size() && !gains(there); ++i) {
    Model held = model;
    if (step = step_with(kHolds[i]); !step) break;
    if (Sweep other = take(held, *step); gains(other)) {
      best = std::move(held);
      there = std::move(other);
    }
  }
  model = std::move(best);
  return there;
}

}  // namespace

Sweep sweep(const Model& model, const ConstraintList& constraints) {
  Sweep all{Elimination(model.variables())};
  all.standings.reserve(constraints.size());
  Equations own;
  for (const Constraint* constraint : constraints) {
    own.equalities.clear();
    own.inequalities.clear();
    linearise(model, *constraint, own);
    all.standings.push_back(take_rows(model, own, all));
  }
  return all;
}

std::optional<Sweep> restore(Model& model, const ConstraintList& constraints, const Quadratics& metric,
                             int most_steps) {
  double best = INFINITY;
  double last = INFINITY;
  int most_freedom = model.variables();
  Sweep all = sweep(model, constraints);
  for (int steps = 0, stalled = 0; steps < most_steps && stalled < kPatience; ++steps) {
    const bool at_rounding =
        all.unmet <= std::min(kRoundingLeft * model.precision(), holding_limit(model)) && all.unmet > last / 2;
    if (all.unmet <= model.precision() || at_rounding)
      return model.is_proper() ? std::optional(std::move(all)) : std::nullopt;
    // A row that waited brings a violation of its own.
    const bool progress = all.unmet < best / 2 || all.elimination.freedom() < most_freedom;
    stalled = progress ? 0 : stalled + 1;
    best = progress ? all.unmet : best;
    most_freedom = std::min(most_freedom, all.elimination.freedom());
    last = all.unmet;

    auto next = step_on(model, all, constraints, metric);
    if (!next) break;
    all = std::move(*next);
  }
  return std::nullopt;
}

std::optional<Sweep> restore_all(Model& model, const ConstraintList& constraints, const Quadratics& metric) {
  auto all = restore(model, constraints, metric);
  return all && std::ranges::none_of(all->standings, &Standing::broken) ? std::move(all) : std::nullopt;
}

Quadratics metric_of(Quadratics costs) {
  for (Quadratic& one : costs) one = {.curvature = one.curvature};
  return costs;
}

}  // namespace trueup::solve
