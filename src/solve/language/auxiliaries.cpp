#include "solve/language/auxiliaries.hpp"

#include <map>
#include <set>
#include <utility>

#include "geometry/direct_fit.hpp"
#include "solve/equations.hpp"
#include "solve/language/meaning.hpp"

namespace trueup::solve {
namespace {

/// An object is placed by its first statements, from starts that its first partners suggest.
constexpr size_t kMostStatements = 12;
constexpr size_t kMostPartners = 4;
constexpr int kSteps = 24;
constexpr double kRidge = 1e-6;

std::vector<Element> starts_for(const Element& blank, std::span<const Element> partners, double size, bool planar) {
  std::vector<Vec3> origins;
  std::vector<Vec3> axes;
  for (const Element& partner : partners) {
    origins.push_back(partner.origin);
    if (partner.has_direction() && axes.size() < kMostPartners) axes.push_back(partner.axis);
  }
  if (origins.empty()) return {blank};
  const auto principal = principal_axes(origins).vectors;
  for (size_t i = 1, own = axes.size(); i < own; ++i)
    axes.insert(axes.end(), {cross(axes[0], axes[i]), axes[0] + axes[i], axes[0] - axes[i]});
  axes.insert(axes.end(), principal.begin(), principal.end());
  if (!blank.has_direction() || (planar && blank.is_axial())) axes = {blank.axis};

  std::vector<Element> starts;
  for (Vec3 axis : axes)
    for (const Vec3& origin : {mean_of<Vec3>(origins), origins[0]}) {
      if (planar && !blank.is_axial() && blank.has_direction()) axis.z = 0;
      if (norm(axis) < kRidge) continue;
      Element& start = starts.emplace_back(blank);
      start.origin = origin;
      start.axis = normalized(axis);
      if (blank.has_radius()) start.radius = std::max(Axis{origin, start.axis}.distance(origins.back()), size / 10);
    }
  return starts;
}

struct Violations {
  NormalEquations<kMostVariables> normal;
  double squares = 0;
};

Violations expand_violations(const Model& model, int id, const ConstraintList& constraints) {
  Equations equations = linearise(model, constraints);
  for (const Row& row : equations.inequalities)
    if (row.value > 0) equations.equalities.push_back(row);
  Violations sum;
  for (const Row& row : equations.equalities) {
    Local gradient{};
    for (const Term& term : row.terms)
      if (const int i = term.variable - model.first_variable(id); i >= 0 && i < model.variables_of(id))
        gradient[i] += term.factor;
    sum.normal.add(gradient, -row.value);
    sum.squares += square(row.value);
  }
  return sum;
}

/// Levenberg-Marquardt on one element, since faces that nearly touch may share no point for it. Returns the sum of the
/// squared violations that is left.
double settle(Model& model, int id, const ConstraintList& constraints) {
  constexpr double kFactor = 30;
  Violations here = expand_violations(model, id, constraints);
  double ridge = kRidge;
  for (int steps = 0; steps < kSteps && here.squares > square(model.precision()); ++steps) {
    const auto step = here.normal.solve(0, ridge);
    if (!step) break;
    const Element before = std::exchange(model[id], moved(model[id], *step, model.size()));
    const Violations there = expand_violations(model, id, constraints);
    const bool gains = there.squares < here.squares;
    ridge = gains ? std::max(kRidge, ridge / kFactor) : ridge * kFactor;
    if (gains) here = there;
    if (!gains) model[id] = before;
  }
  return is_proper(model[id]) ? here.squares : INFINITY;
}

void place(int id, std::span<const Statement* const> statements, const Scope& scope, Model& model,
           QuadricParts& parts) {
  std::vector<Element> partners;
  for (const Statement* statement : statements)
    for (const Token& name : statement->mentions())
      if (const int other = scope[name].element; other != id && other != kNone) partners.push_back(model[other]);
  std::pair<double, Element> best{INFINITY, model[id]};
  for (const Element& start : starts_for(model[id], partners, model.size(), scope.is_planar())) {
    model[id] = start;
    std::vector<Constraint> constraints;
    constraints.reserve(statements.size());
    ConstraintList list;
    for (const Statement* statement : statements)
      list.push_back(&constraints.emplace_back(meaning_of(*statement, scope, model, parts, {})));
    // An earlier start wins unless a later one is clearly better.
    if (const double left = settle(model, id, list); 2 * left + square(holding_limit(model)) < best.first)
      best = {left, model[id]};
  }
  model[id] = best.second;
}

}  // namespace

void place_auxiliaries(std::span<const int> auxiliaries, std::span<const Statement> statements, const Scope& scope,
                       Model& model, QuadricParts& parts) {
  std::set<int> waiting(auxiliaries.begin(), auxiliaries.end());
  std::map<int, std::vector<const Statement*>> mentioning;
  for (const Statement& statement : statements)
    for (const Token& name : statement.mentions())
      if (const int id = scope[name].element; !statement.is_declaration() && waiting.contains(id))
        mentioning[id].push_back(&statement);

  const auto usable = [&](int id) {
    std::vector<const Statement*> some;
    const auto is_known = [&](const Token& name) {
      return scope[name].element == id || !waiting.contains(scope[name].element);
    };
    for (const Statement* statement : mentioning[id])
      if (some.size() < kMostStatements && std::ranges::all_of(statement->mentions(), is_known))
        some.push_back(statement);
    return some;
  };
  while (!waiting.empty()) {
    const size_t before = waiting.size();
    for (const int id : std::set(waiting))
      if (const auto some = usable(id); !some.empty()) {
        place(id, some, scope, model, parts);
        waiting.erase(id);
      }
    // Objects that refer only to each other start from one that stays where it is.
    if (waiting.size() == before) waiting.erase(waiting.begin());
  }
}

}  // namespace trueup::solve
