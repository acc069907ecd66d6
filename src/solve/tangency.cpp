#include "solve/measure.hpp"
#include "solve/relations.hpp"

namespace trueup::solve {
namespace {

/// Centres and axes within this share of the smaller radius are meant to meet, and radii to be equal.
constexpr double kNearlySame = 0.1;

Sum radius(int id) { return sum_of(measure(Quantity::radius, id)); }
Sum major_radius(int id) { return sum_of(measure(Quantity::major_radius, id)); }

class Tangency {
 public:
  /// The types are in the order plane, cone, cylinder, torus, sphere, so b is the one that rolls on a.
  Tangency(const Model& model, int a, int b) : model_(model), a_(a), b_(b), first_(model[a]), second_(model[b]) {}

  /// Nothing where they touch in a point that has no closed form.
  Constraint closed_form() const {
    if (first_.is(ElementType::quadric)) return {};
    if (second_.is(ElementType::plane)) return coplanar(a_, b_);
    if (second_.is(ElementType::sphere)) return with_sphere();
    if (second_.is(ElementType::torus)) return with_torus();
    if (second_.is(ElementType::cylinder)) return with_cylinder();
    return first_.is(ElementType::plane) ? plane_with_cone() : Constraint{};
  }

 private:
  /// The sum is plus or minus the other, whichever is nearer.
  Constraint signed_equal(const Sum& sum, const Sum& other) const {
    return equal(Sum(sum).add(other, value_of(model_, sum) * value_of(model_, other) < 0 ? 1 : -1), 0);
  }

  /// Two circles this far apart touch, from outside or inside.
  Constraint circles_touch(const Sum& distance, const Sum& one, const Sum& other) const {
    const Sum outside = Sum(one).add(other, 1);
    const Sum inside = Sum(one).add(other, -1);
    const auto miss = [&](const Sum& sum) {
      return std::abs(std::abs(value_of(model_, distance)) - std::abs(value_of(model_, sum)));
    };
    return signed_equal(distance, miss(outside) <= miss(inside) ? outside : inside);
  }

  Constraint rolls(Quantity quantity, int axis = kNone) const {
    return signed_equal(sum_of(measure(quantity, b_, a_, axis)), radius(b_));
  }

  bool is_small(double length) const { return std::abs(length) < kNearlySame * second_.radius; }
  bool same_radius() const { return first_.has_radius() && is_small(first_.radius - second_.radius); }
  double measured(Quantity quantity, int a, int b, int c = kNone) const {
    return value_of(model_, measure(quantity, a, b, c));
  }

  /// The angle between the directions is a right angle or none, more or less the cone's half angle.
  Constraint leans_as(int cone, double upright) const {
    const Sum angle = angle_between(model_, a_, b_, dot(first_.axis, second_.axis) < 0);
    return signed_equal(Sum{.constant = -model_.arc(upright)}.add(angle, 1),
                        sum_of(measure(Quantity::half_angle, cone)));
  }

  Constraint plane_with_cone() const {
    return leans_as(b_, kPi / 2) +
           signed_equal(sum_of(measure(Quantity::offset, b_, a_)), sum_of(measure(Quantity::offset, b_, b_)));
  }

  Constraint with_cylinder() const {
    if (first_.is(ElementType::plane)) return perpendicular(model_, a_, b_) + rolls(Quantity::offset);
    if (first_.is(ElementType::cylinder)) {
      if (same_radius() && is_small(value_of(model_, distance_between(model_, a_, b_))))
        return touching(model_, a_, b_) + equal(radius(a_), radius(b_));
      return circles_touch(distance_between(model_, a_, b_), radius(a_), radius(b_));
    }
    const double lean = std::asin(std::min(1.0, norm(cross(first_.axis, second_.axis))));
    if (!is_small(measured(Quantity::skew, a_, b_)) ||
        std::abs(lean - std::abs(first_.half_angle)) > kNearlyParallel / 3)
      return {};
    return leans_as(a_, 0) + equal(sum_of(measure(Quantity::skew, a_, b_)), 0) + rolls(Quantity::offset);
  }

  Constraint with_torus() const {
    const bool level = nearly_parallel(first_, second_);
    if (first_.is(ElementType::plane)) return level ? parallel(a_, b_) + rolls(Quantity::offset) : Constraint{};
    if (level && is_small(measured(Quantity::axis_distance, b_, a_)))
      return coaxial(a_, b_) + rolls(Quantity::profile, a_);
    // What is left along a curve is one tube that runs on into another.
    if (!same_radius() || !is_small(measured(Quantity::along, a_, b_, b_))) return {};
    const Constraint same_tube = equal(radius(a_), radius(b_)) + equal(sum_of(measure(Quantity::along, a_, b_, b_)), 0);
    if (first_.is(ElementType::torus) && level)
      return same_tube + circles_touch(distance_between(model_, a_, b_), major_radius(a_), major_radius(b_));
    if (first_.is(ElementType::torus) || std::abs(dot(first_.axis, second_.axis)) > std::sin(kNearlyParallel))
      return {};
    return perpendicular(model_, a_, b_) + same_tube +
           equal(sum_of(measure(Quantity::axis_distance, b_, a_)), major_radius(b_));
  }

  Constraint with_sphere() const {
    if (first_.is_axial() && is_small(measured(Quantity::axis_distance, b_, a_)))
      return on_axis(b_, a_) + rolls(Quantity::profile, a_);
    if (!same_radius() || !is_small(measured(Quantity::offset, b_, a_) + first_.radius)) return rolls(Quantity::offset);
    if (first_.is(ElementType::sphere)) return coincident(a_, b_) + equal(radius(a_), radius(b_));
    return equal(radius(a_), radius(b_)) + equal(sum_of(measure(Quantity::along, b_, a_, a_)), 0) +
           equal(sum_of(measure(Quantity::axis_distance, b_, a_)), major_radius(a_));
  }

  const Model& model_;
  int a_;
  int b_;
  const Element& first_;
  const Element& second_;
};

}  // namespace

Constraint tangent(const Model& model, int a, int b, const Vec3& place) {
  // By ElementType.
  constexpr std::array kOrder{1, 3, 2, 5, 4, 0};
  if (kOrder[static_cast<int>(model[a].type)] > kOrder[static_cast<int>(model[b].type)]) std::swap(a, b);
  if (Constraint closed = Tangency(model, a, b).closed_form(); !closed.empty()) return closed;
  return equal(sum_of({.quantity = Quantity::clearance, .of = {a, b, kNone}, .place = place}), 0);
}

}  // namespace trueup::solve
