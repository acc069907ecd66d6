#pragma once

#include "geometry/spline_curve.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

/// Along a frame's z, or about it.
struct Motion {
  Frame frame;
  bool revolves = false;

  /// What the motion leaves unchanged of a point: its x and y, or its radius and z.
  Vec2 section(const Vec3& point) const;
  /// The rest: its z, or its angle from 0 to a whole turn.
  double travel(const Vec3& point) const;
  Vec3 at(const Vec2& section, double travel) const;
  /// A direction in the section, as it is after this travel, and the reverse.
  Vec3 lifted(const Vec2& direction, double travel) const { return at(direction, travel) - at({}, travel); }
  Vec2 flattened(const Vec3& direction, double travel) const {
    return {dot(direction, lifted({1, 0}, travel)), dot(direction, lifted({0, 1}, travel))};
  }
};

/// A surface of extrusion or revolution. Its normal points to the right of the profile.
struct Sweep {
  Motion motion;
  SplineCurve<Vec2> profile;

  /// As in STEP: an extrusion's first parameter is its profile's, and a revolution's second.
  Vec2 parameters(double along, double travel) const {
    return motion.revolves ? Vec2{travel, along} : Vec2{along, travel};
  }
  /// The profile's parameter nearest to a point, wherever that lies.
  double nearest(const Vec2& section) const;
  /// At the nearest point.
  Plane tangent_plane(const Vec3& point) const;
};

}  // namespace trueup
