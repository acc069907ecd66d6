#pragma once

#include <variant>
#include <vector>

#include "geometry/spline_curve.hpp"
#include "geometry/vector_tools.hpp"

namespace trueup {

/// An ellipse in its frame's x and y, or a circle where the radii are equal.
struct Ellipse {
  Frame frame;
  double major_radius = 0;
  double minor_radius = 0;

  bool is_circle() const { return major_radius == minor_radius; }
  Vec3 at(double angle) const {
    return frame.origin + major_radius * std::cos(angle) * frame.x + minor_radius * std::sin(angle) * frame.y;
  }
  double angle_of(const Vec3& point) const {
    const Vec3 p = frame.local(point);
    return std::atan2(p.y / minor_radius, p.x / major_radius);
  }
};

/// A stretch of a line, an ellipse or a spline, from the parameter `first` up to `last`.
struct Curve {
  std::variant<Axis, Ellipse, SplineCurve<Vec3>> shape;
  double first = 0;
  double last = 0;

  static Curve segment(const Vec3& from, const Vec3& to) {
    return {Axis{from, normalized(to - from)}, 0, norm(to - from)};
  }

  /// A circle's parameter starts at 0, so that no reader has to wrap it.
  static Curve arc(Ellipse ellipse, double start, double sweep) {
    if (!ellipse.is_circle()) return {ellipse, wrapped(start), wrapped(start) + sweep};
    ellipse.frame = Frame::about(ellipse.frame.origin, ellipse.frame.z, ellipse.frame.radial(start));
    return {ellipse, 0, sweep};
  }

  /// The stretch of an ellipse that these points run along, less than half a turn apart.
  static Curve arc_through(Ellipse ellipse, std::span<const Vec3> points);

  /// From the whole line or ellipse. For an ellipse it may be more than the true distance.
  double distance_to_conic(const Vec3& point) const;

  bool is_line() const { return std::holds_alternative<Axis>(shape); }
  Vec3 at(double t) const;
  Vec3 slope(double t) const;
  Vec3 at_share(double share) const { return at(mix(first, last, share)); }

  /// One of its ends, and the way into it from there.
  Axis departure(bool at_first) const {
    return at_first ? Axis{at(first), normalized(slope(first))} : Axis{at(last), -normalized(slope(last))};
  }

  /// Parameters from `first` to `last`, close enough that the curve turns little between two.
  std::vector<double> sample_parameters() const;
};

}  // namespace trueup
