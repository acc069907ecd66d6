#pragma once

#include <variant>

#include "trueup/vec.hpp"

namespace trueup {

// Every `axis` is a unit vector, and angles are in radians.

struct Plane {
  Vec3 origin;
  Vec3 axis;  ///< The normal.
};

struct Cylinder {
  Vec3 origin;  ///< A point on the axis.
  Vec3 axis;
  double radius = 0;
};

struct Cone {
  Vec3 origin;        ///< A point on the axis.
  Vec3 axis;          ///< Points to where the cone widens.
  double radius = 0;  ///< At the origin.
  double half_angle = 0;
};

struct Sphere {
  Vec3 origin;
  double radius = 0;
};

struct Torus {
  Vec3 origin;
  Vec3 axis;
  double radius = 0;  ///< Of the tube.
  double major_radius = 0;
};

using Primitive = std::variant<Plane, Cylinder, Cone, Sphere, Torus>;

}  // namespace trueup
