#pragma once

#include <array>
#include <vector>

#include "geometry/vector_tools.hpp"

namespace trueup::history {

inline double angle_of(const Vec2& v) { return std::atan2(v.y, v.x); }
inline Vec2 unit(const Vec2& v) { return v / norm(v); }

/// An axis-aligned rectangle, empty at first.
struct Rectangle {
  Vec2 low{INFINITY, INFINITY};
  Vec2 high{-INFINITY, -INFINITY};

  void add(const Vec2& p) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y)};
  }
  void add(const Rectangle& other) {
    if (other.is_empty()) return;
    add(other.low);
    add(other.high);
  }
  bool is_empty() const { return low.x > high.x; }
  double diagonal() const { return is_empty() ? 0 : norm(high - low); }
  Rectangle grown(double margin) const { return {low - Vec2{margin, margin}, high + Vec2{margin, margin}}; }
  bool contains(const Vec2& p) const { return low.x <= p.x && p.x <= high.x && low.y <= p.y && p.y <= high.y; }
  bool meets(const Rectangle& other) const {
    return low.x <= other.high.x && other.low.x <= high.x && low.y <= other.high.y && other.low.y <= high.y;
  }
  std::array<Vec2, 4> corners() const { return {low, {high.x, low.y}, high, {low.x, high.y}}; }
};

/// A whole line or circle.
struct Carrier {
  Vec2 normal;  ///< A line's points have `offset` along it.
  double offset = 0;
  Vec2 centre;
  double radius = 0;

  static Carrier line(const Vec2& normal, const Vec2& point) { return {normal, dot(normal, point)}; }
  static Carrier circle(const Vec2& centre, double radius) { return {{}, 0, centre, radius}; }

  bool is_circle() const { return radius > 0; }
  /// Along the normal, or away from the centre.
  double height(const Vec2& p) const { return is_circle() ? norm(p - centre) - radius : dot(normal, p) - offset; }
  Vec2 normal_at(const Vec2& p) const { return is_circle() ? unit(p - centre) : normal; }
  /// A length or an angle, which grows to the left of the normal.
  double parameter(const Vec2& p) const { return is_circle() ? angle_of(p - centre) : cross(normal, p); }
  Vec2 at(double t) const {
    return is_circle() ? centre + radius * heading(t) : offset * normal + t * quarter_turned(normal);
  }
};

/// Where two cross, or the one point where they touch within `tolerance`.
std::vector<Vec2> crossings_of(const Carrier& a, const Carrier& b, double tolerance);

/// A line, an arc or a circle of a sketch, with the inside on its left.
struct Stroke {
  Carrier carrier;  ///< A line's normal points outside.
  Vec2 from;
  Vec2 to;
  double sweep = 0;  ///< Anticlockwise; 0 for a line.

  bool is_arc() const { return carrier.is_circle(); }
  bool is_circle() const { return std::abs(sweep) > kTurn - 1e-9; }
  double length() const { return is_arc() ? std::abs(sweep) * carrier.radius : norm(to - from); }
  Vec2 at(double share) const {
    return is_arc() ? carrier.at(carrier.parameter(from) + share * sweep) : mix(from, to, share);
  }
  Vec2 outward_at(const Vec2& p) const { return (sweep < 0 ? -1.0 : 1.0) * carrier.normal_at(p); }
  double distance(const Vec2& p) const;
  Rectangle bounds() const;
};

/// Closed. It runs anticlockwise, or clockwise round an opening.
using Contour = std::vector<Stroke>;
/// Each outer contour, followed by its openings.
using Profile = std::vector<Contour>;

/// Negative for an opening.
double area_of(const Contour& contour);
Rectangle bounds_of(const Profile& profile);

/// Whether a point lies inside, or within `margin` of the border.
bool holds(const Profile& profile, const Vec2& point, double margin);

/// Whether one stroke runs on into the next without a corner.
bool is_smooth(const Stroke& before, const Stroke& after, double tolerance);

/// With each stroke moved outwards by `distance`, and the corners mitred.
Profile offset_by(Profile profile, double distance);

/// As seen from a frame in the plane with this origin and unit x; turned over about that x if `flipped`.
Profile seen_from(Profile profile, const Vec2& origin, const Vec2& x, bool flipped = false);

}  // namespace trueup::history
