#include "solve/measure.hpp"

#include "solve/offset.hpp"
#include "solve/quadric.hpp"

namespace trueup::solve {
namespace {

using Slopes = std::array<Slope, 3>;

/// Where a length is zero it grows in every direction, and any one will do.
Vec3 direction_of(const Vec3& v, const Vec3& square_to) {
  return norm(v) > 0 ? normalized(v) : any_perpendicular(square_to);
}

double angle(const Element& a, const Element& b, double size, Slopes& slopes) {
  const Vec3 hinge = direction_of(reject(cross(a.axis, b.axis), a.axis), a.axis);
  slopes[0].axis = size * cross(a.axis, hinge);
  slopes[1].axis = size * cross(hinge, b.axis);
  return size * angle_between(a.axis, b.axis);
}

double along(const Element& a, const Element& b, const Element& c, Slopes& slopes) {
  slopes[0].origin = c.axis;
  slopes[1].origin = -c.axis;
  slopes[2].axis = a.origin - b.origin;
  return dot(a.origin - b.origin, c.axis);
}

double distance(const Element& a, const Element& b, Slopes& slopes) {
  slopes[0].origin = direction_of(a.origin - b.origin, a.axis);
  slopes[1].origin = -slopes[0].origin;
  return norm(a.origin - b.origin);
}

double axis_distance(const Element& a, const Element& b, Slopes& slopes) {
  const Vec3 out = reject(a.origin - b.origin, b.axis);
  slopes[0].origin = direction_of(reject(out, b.axis), b.axis);
  slopes[1].origin = -slopes[0].origin;
  slopes[1].axis = -dot(a.origin - b.origin, b.axis) * slopes[0].origin;
  return norm(out);
}

double skew(const Element& a, const Element& b, Slopes& slopes) {
  const double sine = norm(cross(a.axis, b.axis));
  if (sine == 0) return axis_distance(a, b, slopes);
  const Vec3 normal = cross(a.axis, b.axis) / sine;
  const Vec3 lever = reject(a.origin - b.origin, normal) / sine;
  slopes[0] = {.origin = normal, .axis = cross(b.axis, lever)};
  slopes[1] = {.origin = -normal, .axis = cross(lever, a.axis)};
  return dot(a.origin - b.origin, normal);
}

double offset(const Element& a, const Element& b, Slopes& slopes) {
  const double value = SurfaceOffset(b).at(a.origin, slopes[1]);
  slopes[0].origin = -slopes[1].origin;
  return value;
}

double profile(const Element& a, const Element& b, const Element& c, Slopes& slopes) {
  // A sphere turns about any axis, and the others about their own.
  const bool own_axis = b.has_direction();
  const Vec3& axis = own_axis ? b.axis : c.axis;
  Vec2 normal;
  const double value = SurfaceOffset(b).in_profile(a.major_radius, dot(a.origin - b.origin, axis), slopes[1], normal);
  slopes[0] = {.origin = normal.y * axis, .major_radius = normal.x};
  slopes[1].origin = -normal.y * axis;
  slopes[own_axis ? 1 : 2].axis = normal.y * (a.origin - b.origin);
  return value;
}

/// From one vector to another about an axis, with its slopes by all three.
double turn(const Vec3& from, const Vec3& to, const Vec3& axis, double near, double size, std::array<Vec3, 3>& by) {
  const Vec3 a = reject(from, axis);
  const Vec3 b = reject(to, axis);
  by[0] = -size / dot(a, a) * cross(axis, a);
  by[1] = size / dot(b, b) * cross(axis, b);
  by[2] = -dot(from, axis) * by[0] - dot(to, axis) * by[1];
  return size * wrapped(std::atan2(dot(cross(a, b), axis), dot(a, b)), near - kPi);
}

double turn(const Element& a, const Element& b, const Element& c, const Measure& measure, double size, Slopes& slopes) {
  std::array<Vec3, 3> by;
  if (measure.quantity == Quantity::swing) {
    const double value = turn(a.axis, b.axis, c.axis, measure.place.x, size, by);
    slopes = {{{.axis = by[0]}, {.axis = by[1]}, {.axis = by[2]}}};
    return value;
  }
  const double value = turn(a.origin - c.origin, b.origin - c.origin, c.axis, measure.place.x, size, by);
  slopes = {{{.origin = by[0]}, {.origin = by[1]}, {.origin = -(by[0] + by[1]), .axis = by[2]}}};
  return value;
}

/// Newton's method for the point of `a` at which the distance from `b` stands still.
Vec3 contact_near(const SurfaceOffset& a, const SurfaceOffset& b, Vec3 point, double size) {
  constexpr int kMostSteps = 30;
  constexpr int kMostHalvings = 8;
  constexpr double kProbe = 1e-6;
  constexpr double kLongestStep = 0.05;
  constexpr double kSettled = 1e-10;
  Slope slope;
  const auto onto_a = [&](const Vec3& p) {
    const double gap = a.at(p, slope);
    return p + gap * slope.origin;
  };
  for (int step = 0; step < kMostSteps; ++step) {
    point = onto_a(point);
    const Frame frame = Frame::about(point, normalized(slope.origin));
    const auto tilt_at = [&](const Vec3& near) {
      const Vec3 p = onto_a(near);
      const Vec3 normal = slope.origin;
      b.at(p, slope);
      const Vec3 tilt = reject(slope.origin, normal);
      return Vec2{dot(tilt, frame.x), dot(tilt, frame.y)};
    };
    const Vec2 tilt = tilt_at(point);
    if (norm(tilt) < kSettled) break;
    const Vec2 by_x = (tilt_at(point + kProbe * size * frame.x) - tilt) / kProbe;
    const Vec2 by_y = (tilt_at(point + kProbe * size * frame.y) - tilt) / kProbe;
    const double squares = dot(by_x, by_x) + dot(by_y, by_y);
    if (squares == 0) break;
    // Where they touch along a line, as an ellipse and its tangent do along z, the shortest move is taken.
    const Vec2 move = std::abs(cross(by_x, by_y)) > kProbe * squares
                          ? Vec2{cross(by_y, tilt), cross(tilt, by_x)} / cross(by_x, by_y)
                          : Vec2{dot(by_x, tilt), dot(by_y, tilt)} / -squares;
    Vec3 stride = size * std::min(1.0, kLongestStep / norm(move)) * (move.x * frame.x + move.y * frame.y);
    // A full step may pass a sharp tip.
    for (int i = 0; i < kMostHalvings && !(norm(tilt_at(point + stride)) < norm(tilt)); ++i) stride = stride / 2;
    point += stride;
  }
  return onto_a(point);
}

double clearance(const Element& a, const Element& b, const Vec3& place, double size, Slopes& slopes) {
  const Vec3 contact = contact_near(SurfaceOffset(a), SurfaceOffset(b), place, size);
  const double value = SurfaceOffset(b).at(contact, slopes[1]);
  Slope& own = slopes[0];
  SurfaceOffset(a).at(contact, own);
  const double sense = dot(own.origin, slopes[1].origin) > 0 ? -1 : 1;
  own = {sense * own.origin,       sense * own.axis,       sense * own.radius,
         sense * own.major_radius, sense * own.half_angle, own.coefficients};
  for (double& term : own.coefficients) term *= sense;
  return value;
}

}  // namespace

double evaluate(const Model& model, const Measure& measure, std::array<Slope, 3>& slopes) {
  const auto element = [&](int i) -> const Element& { return model[measure.of[i]]; };
  const Element& a = element(0);
  switch (measure.quantity) {
    case Quantity::radius:
      slopes[0].radius = 1;
      return a.radius;
    case Quantity::major_radius:
      slopes[0].major_radius = std::copysign(1, a.major_radius);
      return std::abs(a.major_radius);
    case Quantity::half_angle:
      slopes[0].half_angle = model.arc(a.is(ElementType::cone) && a.half_angle < 0 ? -1 : 1);
      return slopes[0].half_angle * a.half_angle;
    case Quantity::angle:
      return angle(a, element(1), model.size(), slopes);
    case Quantity::along:
      return along(a, element(1), element(2), slopes);
    case Quantity::distance:
      return distance(a, element(1), slopes);
    case Quantity::axis_distance:
      return axis_distance(a, element(1), slopes);
    case Quantity::skew:
      return skew(a, element(1), slopes);
    case Quantity::offset:
      return offset(a, element(1), slopes);
    case Quantity::profile:
      return profile(a, element(1), element(2), slopes);
    case Quantity::clearance:
      return clearance(a, element(1), measure.place, model.size(), slopes);
    case Quantity::turn:
    case Quantity::swing:
      return turn(a, element(1), element(2), measure, model.size(), slopes);
    case Quantity::coefficient:
      slopes[0].coefficients[measure.index] = model.size();
      return model.size() * a.coefficients[measure.index];
    case Quantity::shear:
    case Quantity::rise:
    case Quantity::semi_axis:
      return evaluate_on_quadric(model, measure, slopes);
  }
  return 0;
}

double value_of(const Model& model, const Measure& measure) {
  std::array<Slope, 3> slopes;
  return measure.factor * evaluate(model, measure, slopes);
}

}  // namespace trueup::solve
