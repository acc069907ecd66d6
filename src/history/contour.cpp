#include "history/contour.hpp"

namespace trueup::history {
namespace {

std::vector<Vec2> line_with_circle(const Carrier& line, const Carrier& circle, double tolerance) {
  const double height = line.height(circle.centre);
  const Vec2 foot = circle.centre - height * line.normal;
  if (std::abs(height) > circle.radius + tolerance) return {};
  if (std::abs(height) > circle.radius - tolerance) return {foot};
  const Vec2 half = std::sqrt(square(circle.radius) - square(height)) * quarter_turned(line.normal);
  return {foot - half, foot + half};
}

std::vector<Vec2> circle_with_circle(const Carrier& a, const Carrier& b, double tolerance) {
  const double apart = norm(b.centre - a.centre);
  const double overlap = std::min(a.radius + b.radius - apart, apart - std::abs(a.radius - b.radius));
  if (apart < tolerance || overlap < -tolerance) return {};
  const Vec2 towards = (b.centre - a.centre) / apart;
  const double along = (square(a.radius) - square(b.radius) + square(apart)) / (2 * apart);
  if (overlap < tolerance) return {a.centre + std::copysign(a.radius, along) * towards};
  const Vec2 half = std::sqrt(square(a.radius) - square(along)) * quarter_turned(towards);
  return {a.centre + along * towards - half, a.centre + along * towards + half};
}

bool spans(const Stroke& arc, double angle) {
  return wrapped(std::copysign(1.0, arc.sweep) * (angle - arc.carrier.parameter(arc.from))) <= std::abs(arc.sweep);
}

/// Whether a stroke changes the parity of a point: its chord by a ray along x, and its bulge by holding the point.
bool toggles(const Stroke& stroke, const Vec2& p) {
  const bool rises = stroke.to.y > stroke.from.y;
  const double side = cross(stroke.to - stroke.from, p - stroke.from);
  // On the chord itself the point counts as lying just to its right in x, or else just above it.
  const bool is_left = side != 0 ? side > 0 : (stroke.to.y != stroke.from.y ? !rises : stroke.to.x > stroke.from.x);
  const bool crosses = (stroke.from.y > p.y) != (stroke.to.y > p.y) && is_left == rises;
  const Vec2 out = p - stroke.carrier.centre;
  const bool bulges =
      dot(out, out) < square(stroke.carrier.radius) && (stroke.is_circle() || is_left == (stroke.sweep < 0));
  return crosses != bulges;
}

}  // namespace

std::vector<Vec2> crossings_of(const Carrier& a, const Carrier& b, double tolerance) {
  if (a.is_circle()) return b.is_circle() ? circle_with_circle(a, b, tolerance) : line_with_circle(b, a, tolerance);
  if (b.is_circle()) return line_with_circle(a, b, tolerance);
  const double sine = cross(a.normal, b.normal);
  if (std::abs(sine) < 1e-9) return {};
  return {(b.offset * quarter_turned(a.normal) - a.offset * quarter_turned(b.normal)) / sine};
}

double Stroke::distance(const Vec2& p) const {
  if (!is_arc()) return distance_to_segment(p, from, to);
  return spans(*this, carrier.parameter(p)) ? std::abs(carrier.height(p)) : std::min(norm(p - from), norm(p - to));
}

Rectangle Stroke::bounds() const {
  Rectangle box;
  box.add(from);
  box.add(to);
  for (int quarter = 0; is_arc() && quarter < 4; ++quarter)
    if (spans(*this, quarter * kPi / 2)) box.add(carrier.at(quarter * kPi / 2));
  return box;
}

double area_of(const Contour& contour) {
  double twice = 0;
  for (const Stroke& stroke : contour)
    twice += cross(stroke.from, stroke.to) + square(stroke.carrier.radius) * (stroke.sweep - std::sin(stroke.sweep));
  return twice / 2;
}

Rectangle bounds_of(const Profile& profile) {
  Rectangle box;
  for (const Contour& contour : profile)
    for (const Stroke& stroke : contour) box.add(stroke.bounds());
  return box;
}

bool holds(const Profile& profile, const Vec2& point, double margin) {
  bool inside = false;
  for (const Contour& contour : profile)
    for (const Stroke& stroke : contour) {
      if (std::abs(stroke.carrier.height(point)) < std::abs(margin) && stroke.distance(point) < std::abs(margin))
        return margin > 0;
      inside ^= toggles(stroke, point);
    }
  return inside;
}

bool is_smooth(const Stroke& before, const Stroke& after, double tolerance) {
  return (before.is_arc() || after.is_arc()) && dot(before.outward_at(before.to), after.outward_at(after.from)) > 0 &&
         crossings_of(before.carrier, after.carrier, tolerance).size() == 1;
}

Profile offset_by(Profile profile, double distance) {
  if (distance == 0) return profile;
  for (Contour& contour : profile) {
    const Contour old = contour;
    for (size_t i = 0; i < old.size(); ++i) {
      const size_t previous = (i + old.size() - 1) % old.size();
      const Vec2 before = old[previous].outward_at(old[i].from);
      const Vec2 after = old[i].outward_at(old[i].from);
      contour[previous].to = contour[i].from = old[i].from + distance / (1 + dot(before, after)) * (before + after);
      Carrier& carrier = contour[i].carrier;
      (old[i].is_arc() ? carrier.radius : carrier.offset) += old[i].sweep < 0 ? -distance : distance;
    }
  }
  return profile;
}

Profile seen_from(Profile profile, const Vec2& origin, const Vec2& x, bool flipped) {
  const auto turned = [&](const Vec2& v) { return Vec2{dot(v, x), (flipped ? -1 : 1) * cross(x, v)}; };
  for (Contour& contour : profile) {
    for (Stroke& stroke : contour) {
      Carrier& carrier = stroke.carrier;
      carrier = stroke.is_arc() ? Carrier::circle(turned(carrier.centre - origin), carrier.radius)
                                : Carrier{turned(carrier.normal), -carrier.height(origin)};
      stroke.from = turned(stroke.from - origin);
      stroke.to = turned(stroke.to - origin);
      if (flipped) std::swap(stroke.from, stroke.to);
    }
    if (flipped) std::ranges::reverse(contour);
  }
  return profile;
}

}  // namespace trueup::history
