#pragma once

#include <optional>
#include <span>

#include "geometry/small_matrix.hpp"
#include "geometry/vector_tools.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

// Fits in closed form. Each is exact on exact points, and otherwise a start for `refine`.

struct Circle2 {
  Vec2 centre;
  double radius = 0;
};

/// The directions in which points spread, least first.
Eigenpairs principal_axes(std::span<const Vec3> points);

Plane fit_plane(std::span<const Vec3> points);
std::optional<Circle2> fit_circle(std::span<const Vec2> points);
std::optional<Sphere> fit_sphere(std::span<const Vec3> points);
std::optional<Cylinder> fit_cylinder(std::span<const Vec3> points, const Vec3& direction);

/// Places the axis of a quadric of revolution whose direction is known.
std::optional<Axis> locate_axis(std::span<const Vec3> points, const Vec3& direction);

Cylinder fit_cylinder(std::span<const Vec3> points, const Axis& axis);
Cone fit_cone(std::span<const Vec3> points, const Axis& axis);
std::optional<Torus> fit_torus(std::span<const Vec3> points, const Axis& axis);

/// The axis of the circle through three points, from its centre. Nothing if they are in line.
std::optional<Axis> circle_axis(const Vec3& a, const Vec3& b, const Vec3& c);

/// The line of this direction that `normals` come nearest to meeting.
std::optional<Axis> axis_meeting(std::span<const Axis> normals, const Vec3& direction);

/// The two lines that come nearest to meeting all of `normals`, best first (Pottmann and Randrup's
/// line complex). A surface of revolution's normals all meet its axis.
std::array<Axis, 2> axes_meeting(std::span<const Axis> normals);

}  // namespace trueup
