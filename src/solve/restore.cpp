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
  for (int steps = 0, stalled = 0; steps < most_steps && stalled < kPatience; ++steps) {
    Sweep all = sweep(model, constraints);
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

    auto step = best_step(model, all.elimination, all.inequalities, metric, kDamping);
    if (!step) step = best_step(model, all.elimination, {}, metric, kDamping);
    if (!step || std::ranges::all_of(*step, [&](double s) { return std::abs(s) < model.precision() / 4; })) break;
    model.limit(*step);
    model.move(*step);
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
