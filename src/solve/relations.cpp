#include "solve/relations.hpp"

#include "solve/measure.hpp"

namespace trueup::solve {
namespace {

/// Scaled so that its violation is a length whatever the factors.
Constraint compare(Form form, const Sum& sum, double sense, double value) {
  double largest = 0;
  for (const Measure& term : sum.terms) largest = std::max(largest, std::abs(term.factor));
  const double factor = largest > 0 ? sense / largest : sense;
  Condition condition{form, sum.terms, factor * (value - sum.constant)};
  for (Measure& term : condition.terms) term.factor *= factor;
  return sum.premise + Constraint{condition};
}

Sum unsigned_sum(const Model& model, const Measure& measure, Constraint premise = {}) {
  return {{(value_of(model, measure) < 0 ? -1 : 1) * measure}, 0, std::move(premise)};
}

/// Planes come first, then axes, then points.
void order(const Model& model, int& a, int& b) {
  const auto dimension = [&](int id) { return model[id].is(ElementType::plane) ? 2 : (model[id].is_axial() ? 1 : 0); };
  if (dimension(a) < dimension(b)) std::swap(a, b);
}

}  // namespace

Sum& Sum::add(const Sum& other, double factor) {
  for (const Measure& term : other.terms) terms.push_back(factor * term);
  constant += factor * other.constant;
  premise += other.premise;
  return *this;
}

double value_of(const Model& model, const Sum& sum) {
  double value = sum.constant;
  for (const Measure& term : sum.terms) value += value_of(model, term);
  return value;
}

Constraint equal(const Sum& sum, double value) { return compare(Form::equal, sum, 1, value); }
Constraint equal(const Sum& a, const Sum& b) { return equal(Sum(a).add(b, -1), 0); }
Constraint at_most(const Sum& sum, double value) { return compare(Form::at_most, sum, 1, value); }
Constraint at_least(const Sum& sum, double value) { return compare(Form::at_most, sum, -1, value); }

Constraint parallel(int a, int b) { return {{Form::parallel, {measure(Quantity::angle, a, b)}}}; }

Constraint perpendicular(const Model& model, int a, int b) {
  return {{Form::equal, {measure(Quantity::angle, a, b)}, model.arc(kPi / 2)}};
}

Constraint on_axis(int point, int axis) { return {{Form::on_axis, {measure(Quantity::axis_distance, point, axis)}}}; }
Constraint coaxial(int a, int b) { return parallel(a, b) + on_axis(b, a); }
Constraint coplanar(int a, int b) { return parallel(a, b) + equal(sum_of(measure(Quantity::along, b, a, a)), 0); }
Constraint coincident(int a, int b) { return average(a, std::array{b}); }

Constraint average(int mean, std::span<const int> points) {
  Condition balance{Form::balanced, {measure(Quantity::distance, mean)}};
  for (const int point : points) balance.terms.push_back(-1.0 / count_of(points) * measure(Quantity::distance, point));
  return {balance};
}

Constraint midway(std::span<const int> elements, int a, int b) {
  Sum sum = sum_of(-0.5 * measure(Quantity::along, b, a, a));
  for (const int id : elements) sum.terms.push_back(1.0 / count_of(elements) * measure(Quantity::along, id, a, a));
  return equal(sum, 0);
}

Sum angle_between(const Model& model, int a, int b, bool supplement) {
  return {{(supplement ? -1 : 1) * measure(Quantity::angle, a, b)}, supplement ? model.arc(kPi) : 0};
}

bool nearly_parallel(const Element& a, const Element& b) {
  return norm(cross(a.axis, b.axis)) < std::sin(kNearlyParallel);
}

Sum distance_between(const Model& model, int a, int b) {
  order(model, a, b);
  if (model[a].is(ElementType::plane)) {
    // A torus that lies flat on a plane's normal has its centre at a distance, not its axis.
    const bool by_centre = model[b].has_centre() && (!model[b].is_axial() || nearly_parallel(model[a], model[b]));
    const Constraint premise =
        model[b].is(ElementType::plane) ? parallel(a, b) : (by_centre ? Constraint{} : perpendicular(model, a, b));
    return unsigned_sum(model, measure(Quantity::along, b, a, a), premise);
  }
  if (!model[a].is_axial()) return sum_of(measure(Quantity::distance, a, b));
  if (!model[b].is_axial()) return sum_of(measure(Quantity::axis_distance, b, a));
  if (nearly_parallel(model[a], model[b])) return {{measure(Quantity::axis_distance, b, a)}, 0, parallel(a, b)};
  return unsigned_sum(model, measure(Quantity::skew, a, b));
}

Constraint touching(const Model& model, int a, int b) {
  const Sum distance = distance_between(model, a, b);
  const Measure& term = distance.terms[0];
  if (term.quantity == Quantity::distance) return coincident(a, b);
  if (term.quantity == Quantity::axis_distance) return distance.premise + on_axis(term.of[0], term.of[1]);
  return equal(distance, 0);
}

}  // namespace trueup::solve
