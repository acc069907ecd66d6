#include "solve/reduced_problem.hpp"

namespace trueup::solve {
namespace {

/// Shares of the stiffness. The first holds what no data holds, such as an auxiliary object, where it is.
constexpr double kRidge = 1e-13;
constexpr double kRidgePerDamping = 1e-4;
constexpr double kWallStiffness = 1e6;

constexpr int kMostActiveSets = 40;
/// After so many sets none is released, which ends any cycle.
constexpr int kSetsWithRelease = 15;

/// The inequalities that hold the best step back, the hardest pressed first. Stiff walls stand in for them: one that
/// the step does not press into has a multiplier of the wrong sign, and is released.
std::optional<std::vector<int>> find_active_set(const ReducedProblem& open, std::span<const Row> walls,
                                                std::vector<double> step) {
  std::vector<int> active;
  for (int round = 0; round < kMostActiveSets; ++round) {
    std::vector<int> next = round < kSetsWithRelease ? std::vector<int>{} : active;
    for (int i = 0; i < count_of(walls); ++i)
      if (walls[i].at(step) > 0) next.push_back(i);
    sort_unique(next);
    if (next == active) break;
    active = std::move(next);
    ReducedProblem walled = open;
    for (const int i : active) walled.add_square(walls[i], kWallStiffness * open.stiffness());
    auto solved = walled.solve();
    if (!solved) return std::nullopt;
    step = std::move(*solved);
  }
  std::ranges::stable_sort(active, std::greater{}, [&](int i) { return walls[i].at(step); });
  return active;
}

}  // namespace

void add_reduced_cost(const Elimination& elimination, int first_variable, int variables, const Quadratic& cost,
                      std::span<const int> unknown_of, std::span<const double> values,
                      std::vector<SparseEntry>& entries, std::vector<double>& right) {
  std::vector<std::pair<int, Local>> columns;
  columns.reserve(variables);
  Local start{};
  for (int i = 0; i < variables; ++i) {
    const Row& sum = elimination.sum_for(first_variable + i);
    start[i] = values.empty() ? sum.value : sum.at(values);
    for (const Term& term : sum.terms) {
      const int unknown = unknown_of[term.variable];
      if (unknown == kNone) continue;
      auto column = std::ranges::find(columns, unknown, &std::pair<int, Local>::first);
      if (column == columns.end()) column = columns.insert(column, {unknown, {}});
      column->second[i] = term.factor;
    }
  }
  const auto inner = [&](const Local& a, const Local& b) {
    double sum = 0;
    for (int i = 0; i < variables; ++i) sum += a[i] * b[i];
    return sum;
  };
  for (const auto& [unknown, column] : columns) {
    Local bent{};
    for (int i = 0; i < variables; ++i) bent[i] = inner(cost.curvature[i], column);
    right[unknown] -= inner(bent, start) + inner(cost.slope, column);
    for (const auto& [other, other_column] : columns)
      if (other <= unknown) entries.push_back({unknown, other, inner(bent, other_column)});
  }
}

ReducedProblem::ReducedProblem(const Model& model, const Elimination& elimination, const Quadratics& costs,
                               double damping, double hold)
    : elimination_(&elimination), unknown_of_(model.variables(), kNone), right_(elimination.freedom()) {
  for (int v = 0, unknowns = 0; v < model.variables(); ++v)
    if (elimination.is_free(v)) unknown_of_[v] = unknowns++;
  const auto stiffness_of = [](const Quadratic& cost) {
    double largest = 0;
    for (int i = 0; i < kMostVariables; ++i) largest = std::max(largest, cost.curvature[i][i]);
    return largest;
  };
  for (const Quadratic& cost : costs) stiffness_ = std::max(stiffness_, stiffness_of(cost));
  if (stiffness_ == 0) stiffness_ = 1;
  for (int id = 0; id < model.count(); ++id) {
    Quadratic cost = id < count_of(costs) ? costs[id] : Quadratic{};
    const double own = stiffness_of(cost);
    const double ridge = own > 0 ? kRidge * own : (kRidge + kRidgePerDamping * damping + hold) * stiffness_;
    for (int i = 0; i < kMostVariables; ++i) cost.curvature[i][i] += damping * cost.curvature[i][i] + ridge;
    add_reduced_cost(elimination, model.first_variable(id), model.variables_of(id), cost, unknown_of_, {}, entries_,
                     right_);
  }
}

void ReducedProblem::add_square(const Row& reduced, double weight) {
  for (const Term& term : reduced.terms) {
    const int unknown = unknown_of_[term.variable];
    right_[unknown] -= weight * term.factor * reduced.value;
    for (const Term& other : reduced.terms)
      if (unknown_of_[other.variable] <= unknown)
        entries_.push_back({unknown, unknown_of_[other.variable], weight * term.factor * other.factor});
  }
}

std::optional<std::vector<double>> ReducedProblem::solve() const {
  const auto unknowns = solve_sparse(entries_, right_);
  if (!unknowns) return std::nullopt;
  std::vector<double> step(unknown_of_.size());
  for (size_t v = 0; v < step.size(); ++v)
    if (unknown_of_[v] != kNone) step[v] = (*unknowns)[unknown_of_[v]];
  elimination_->complete(step);
  return step;
}

std::optional<std::vector<double>> best_step(const Model& model, const Elimination& elimination,
                                             std::span<const Row> inequalities, const Quadratics& costs, double damping,
                                             double hold) {
  const ReducedProblem open(model, elimination, costs, damping, hold);
  auto step = open.solve();
  std::vector<Row> walls;
  for (const Row& row : inequalities)
    if (Row reduced = elimination.reduce(row); is_independent(row, reduced, 0)) walls.push_back(std::move(reduced));
  const auto passes_a_wall = [&](double slack) {
    return std::ranges::any_of(walls, [&](const Row& wall) { return wall.at(*step) > slack; });
  };
  if (!step || !passes_a_wall(0)) return step;

  const auto active = find_active_set(open, walls, *step);
  if (!active) return std::nullopt;
  Elimination pressed = elimination;
  const auto press = [&](const Row& wall) {
    const Row reduced = pressed.reduce(wall);
    const bool is_new = is_independent(wall, reduced, 0);
    if (is_new) pressed.take(reduced, 0);
    return is_new;
  };
  for (const int i : *active) press(walls[i]);
  // The walls gave way a little, so the exact step may just pass another.
  for (bool pressed_more = true; pressed_more;) {
    step = ReducedProblem(model, pressed, costs, damping, hold).solve();
    if (!step) return step;
    pressed_more = false;
    for (const Row& wall : walls) pressed_more |= wall.at(*step) > model.precision() && press(wall);
  }
  return passes_a_wall(holding_limit(model)) ? std::nullopt : step;
}

}  // namespace trueup::solve
