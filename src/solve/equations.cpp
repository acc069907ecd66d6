#include "solve/equations.hpp"

#include "solve/measure.hpp"

namespace trueup::solve {
namespace {

void add_slope(const Model& model, int id, const Slope& slope, double factor, Row& row) {
  const Local gradient = Variables(model[id], model.size()).gradient(slope);
  for (int i = 0; i < model.variables_of(id); ++i)
    if (gradient[i] != 0) row.terms.push_back({model.first_variable(id) + i, factor * gradient[i]});
}

Row sum_row(const Model& model, const Condition& condition) {
  Row row{.value = -condition.value};
  row.terms.reserve(kMostVariables);
  for (const Measure& term : condition.terms) {
    std::array<Slope, 3> slopes;
    row.value += term.factor * evaluate(model, term, slopes);
    for (int i = 0; i < 3 && term.of[i] != kNone; ++i) add_slope(model, term.of[i], slopes[i], term.factor, row);
  }
  return row;
}

Row pair_row(const Model& model, const Measure& pair, double value, const Slope& first, const Slope& second) {
  Row row{.value = value};
  row.terms.reserve(kMostVariables);
  add_slope(model, pair.of[0], first, 1, row);
  add_slope(model, pair.of[1], second, 1, row);
  return row;
}

/// The chord between the directions, square to their bisector. Unlike a dot or cross product, it keeps its
/// slope both where they are parallel and where they are perpendicular.
void add_parallel(const Model& model, const Measure& pair, std::vector<Row>& rows) {
  const Vec3& a = model[pair.of[0]].axis;
  const double sense = dot(a, model[pair.of[1]].axis) < 0 ? -1 : 1;
  const Vec3 b = sense * model[pair.of[1]].axis;
  const Frame frame = Frame::about({}, normalized(a + b));
  for (const Vec3& across : {model.size() * frame.x, model.size() * frame.y})
    rows.push_back(pair_row(model, pair, dot(a - b, across), {.axis = across}, {.axis = -sense * across}));
}

void add_on_axis(const Model& model, const Measure& pair, std::vector<Row>& rows) {
  const Frame frame = Frame::about(model[pair.of[1]].origin, model[pair.of[1]].axis);
  const Vec3 point = frame.local(model[pair.of[0]].origin);
  for (const auto& [value, across] : {std::pair(point.x, frame.x), std::pair(point.y, frame.y)})
    rows.push_back(pair_row(model, pair, value, {.origin = across}, {.origin = -across, .axis = -point.z * across}));
}

void add_balance(const Model& model, const Condition& condition, std::vector<Row>& rows) {
  const Vec3& near = model[condition.terms[0].of[0]].origin;
  for (const Vec3& direction : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}) {
    Row& row = rows.emplace_back();
    for (const Measure& term : condition.terms) {
      row.value += term.factor * dot(model[term.of[0]].origin - near, direction);
      add_slope(model, term.of[0], {.origin = direction}, term.factor, row);
    }
  }
}

}  // namespace

void linearise(const Model& model, const Constraint& constraint, Equations& equations) {
  for (const Condition& condition : constraint) {
    switch (condition.form) {
      case Form::equal:
        equations.equalities.push_back(sum_row(model, condition));
        break;
      case Form::at_most:
        equations.inequalities.push_back(sum_row(model, condition));
        break;
      case Form::parallel:
        add_parallel(model, condition.terms[0], equations.equalities);
        break;
      case Form::on_axis:
        add_on_axis(model, condition.terms[0], equations.equalities);
        break;
      case Form::balanced:
        add_balance(model, condition, equations.equalities);
        break;
    }
  }
}

Equations linearise(const Model& model, const ConstraintList& constraints) {
  Equations equations;
  for (const Constraint* constraint : constraints) linearise(model, *constraint, equations);
  return equations;
}

double violation(const Model& model, const Constraint& constraint) {
  Equations equations;
  linearise(model, constraint, equations);
  double largest = 0;
  const auto note = [&](double excess) { largest = std::isnan(excess) ? INFINITY : std::max(largest, excess); };
  for (const Row& row : equations.equalities) note(std::abs(row.value));
  for (const Row& row : equations.inequalities) note(row.value);
  return largest;
}

double holding_limit(const Model& model) {
  constexpr double kShareOfSize = 2e-10;
  return std::max(kShareOfSize * model.size(), 4 * model.precision());
}

}  // namespace trueup::solve
