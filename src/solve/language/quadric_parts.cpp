#include "solve/language/quadric_parts.hpp"

namespace trueup::solve {
namespace {

Sum measured(Quantity quantity, int a, int b, int c, const Vec3& place = {}) {
  return sum_of({.quantity = quantity, .of = {a, b, c}, .place = place});
}

}  // namespace

QuadricParts::Parts& QuadricParts::parts_of(int quadric) {
  return parts_.try_emplace(quadric, Parts{form_of(model_[quadric], model_.size())}).first->second;
}

int QuadricParts::centre(int quadric) {
  Parts& parts = parts_of(quadric);
  const bool is_flat = model_[quadric].elliptic;
  if (parts.centre != kNone || (!parts.form.centre && !is_flat)) return parts.centre;
  parts.centre = model_.add({.origin = parts.form.centre.value_or(parts.form.foot)});
  Constraint& definition = definitions_.emplace_back();
  for (const Vec3& way : std::span(parts.form.directions).subspan(is_flat ? 1 : 0))
    definition += equal(measured(Quantity::rise, quadric, parts.centre, kNone, way), 0);
  if (is_flat) definition += touching(model_, model_.add({.type = ElementType::plane, .fixed = true}), parts.centre);
  return parts.centre;
}

/// An element whose `axis` is a principal direction: a line, or where the quadric gives that no place a direction.
/// For an ellipse it is the plane of symmetry.
int QuadricParts::principal(int quadric, int direction) {
  Parts& parts = parts_of(quadric);
  const QuadricForm& form = parts.form;
  int& id = parts.principal[direction];
  if (id != kNone) return id;
  const bool is_flat = model_[quadric].elliptic;
  const bool is_line = !is_flat && (direction == form.main || form.centre);
  id = model_.add({.type = is_flat ? ElementType::plane : (is_line ? ElementType::line : ElementType::direction),
                   .origin = direction == form.main ? form.foot : form.centre.value_or(form.foot),
                   .axis = form.directions[direction]});
  Constraint& definition = definitions_.emplace_back();
  for (const Vec3& across : {form.directions[(direction + 1) % 3], form.directions[(direction + 2) % 3]}) {
    definition += equal(measured(Quantity::shear, quadric, id, id, across), 0);
    if (is_line) definition += equal(measured(Quantity::rise, quadric, id, id, across), 0);
  }
  if (is_flat) definition += equal(measured(Quantity::rise, quadric, id, id), 0);
  return id;
}

int QuadricParts::direction_of(int quadric, std::string_view which) {
  const auto& radii = parts_of(quadric).form.radii;
  if (radii.empty()) return kNone;
  if (which == "major") return radii.front().second;
  if (which == "minor") return radii.back().second;
  return which == "middle" && radii.size() == 3 ? radii[1].second : kNone;
}

int QuadricParts::axis(int quadric) {
  return model_[quadric].elliptic ? axis(quadric, "major") : principal(quadric, parts_of(quadric).form.main);
}

int QuadricParts::axis(int quadric, std::string_view which) {
  const int direction = direction_of(quadric, which);
  if (direction == kNone) return kNone;
  // A line in the plane is held by its normal, which is the other one of the directions 1 and 2.
  return principal(quadric, model_[quadric].elliptic ? 3 - direction : direction);
}

/// The point from which the radii are taken.
int QuadricParts::section_of(int quadric) {
  Parts& parts = parts_of(quadric);
  if (parts.form.has_waist || model_[quadric].elliptic) return centre(quadric);
  if (parts.foot != kNone) return parts.foot;
  const int line = axis(quadric);
  parts.foot = model_.add({.origin = parts.form.foot});
  definitions_.push_back(on_axis(parts.foot, line) + equal(measured(Quantity::along, parts.foot, quadric, line), 0));
  return parts.foot;
}

std::optional<Sum> QuadricParts::radius(int quadric, std::string_view which) {
  const int direction = direction_of(quadric, which);
  if (direction == kNone) return std::nullopt;
  const int from = section_of(quadric);
  return measured(Quantity::semi_axis, quadric, from, principal(quadric, direction));
}

std::optional<Sum> QuadricParts::radius(int quadric) {
  const QuadricForm& form = parts_of(quadric).form;
  if (form.radii.empty()) return std::nullopt;
  const int from = section_of(quadric);
  const int about = model_[quadric].elliptic || spheres_.contains(quadric) ? kNone : axis(quadric);
  const Frame frame = Frame::about({}, form.directions[form.main]);
  const auto towards = [&](double angle) {
    return measured(Quantity::semi_axis, quadric, from, about, frame.radial(angle));
  };
  // An ellipse with three equal diameters is a circle.
  Sum sum = towards(0);
  sum.premise = equal(towards(0), towards(kPi / 3)) + equal(towards(0), towards(-kPi / 3));
  return sum;
}

}  // namespace trueup::solve
