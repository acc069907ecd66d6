#pragma once

#include <optional>
#include <span>

#include "geometry/vector_tools.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

/// Where a point stands to a surface: `point - distance * normal` is the nearest point on it.
struct Offset {
  double distance = 0;
  Vec3 normal;  ///< Away from the axis, centre or tube's spine. Shorter than 1 where the surface has none.
};

inline Offset offset_from(const Plane& plane, const Vec3& point) {
  return {dot(point - plane.origin, plane.axis), plane.axis};
}

inline Offset offset_from(const Sphere& sphere, const Vec3& point) {
  const Vec3 out = point - sphere.origin;
  return {norm(out) - sphere.radius, normalized(out)};
}

inline Offset offset_from(const Cylinder& cylinder, const Vec3& point) {
  const Vec3 out = reject(point - cylinder.origin, cylinder.axis);
  return {norm(out) - cylinder.radius, normalized(out)};
}

/// The cosine and sine of a cone's half angle. They cost more than all the rest of a distance, and one cone is usually
/// held against many points in a row.
inline Vec2 slant_of(const Cone& cone) {
  thread_local double last_angle = 0;
  thread_local Vec2 last_slant{1, 0};
  if (cone.half_angle != last_angle) {
    last_angle = cone.half_angle;
    last_slant = heading(last_angle + 0.0);  // Adding zero turns -0 into +0.
  }
  return last_slant;
}

inline Offset offset_from(const Cone& cone, const Vec3& point) {
  const double height = dot(point - cone.origin, cone.axis);
  const Vec3 out = point - cone.origin - height * cone.axis;
  const auto [cosine, sine] = slant_of(cone);
  return {(norm(out) - cone.radius) * cosine - height * sine, cosine * normalized(out) - sine * cone.axis};
}

/// A negative major radius stands for the inner sheet of a torus that crosses its axis.
inline Offset offset_from(const Torus& torus, const Vec3& point) {
  const Vec3 offset = point - torus.origin;
  const Vec3 out = offset - torus.major_radius * normalized(reject(offset, torus.axis));
  return {norm(out) - torus.radius, normalized(out)};
}

/// The hottest function of all, so it does without std::visit.
[[gnu::flatten]] inline Offset offset_from(const Primitive& surface, const Vec3& point) {
  static_assert(std::variant_size_v<Primitive> == 5);
  if (const auto* plane = std::get_if<Plane>(&surface)) return offset_from(*plane, point);
  if (const auto* cylinder = std::get_if<Cylinder>(&surface)) return offset_from(*cylinder, point);
  if (const auto* cone = std::get_if<Cone>(&surface)) return offset_from(*cone, point);
  if (const auto* sphere = std::get_if<Sphere>(&surface)) return offset_from(*sphere, point);
  return offset_from(std::get<Torus>(surface), point);
}

/// Flattened, so that the normal is not computed.
[[gnu::flatten]] inline double distance_to(const Primitive& surface, const Vec3& point) {
  return std::abs(offset_from(surface, point).distance);
}

inline Vec3 projected(const Primitive& surface, const Vec3& point) {
  const Offset offset = offset_from(surface, point);
  return point - offset.distance * offset.normal;
}

/// Infinite if the surface is not finite.
inline double largest_distance(const Primitive& surface, std::span<const Vec3> points) {
  return std::visit(
      [&](const auto& shape) -> double {
        double largest = 0;
        for (const Vec3& point : points) {
          const double distance = std::abs(offset_from(shape, point).distance);
          if (std::isnan(distance)) return INFINITY;
          largest = std::max(largest, distance);
        }
        return largest;
      },
      surface);
}

inline double rms_from(const Primitive& surface, std::span<const Vec3> points) {
  double squares = 0;
  for (const Vec3& point : points) squares += square(distance_to(surface, point));
  return std::sqrt(squares / count_of(points));
}

inline Vec3 apex_of(const Cone& cone) { return cone.origin - cone.radius / std::tan(cone.half_angle) * cone.axis; }

/// The axis of a cylinder, cone or torus.
inline std::optional<Axis> axis_of(const Primitive& surface) {
  if (const auto* cylinder = std::get_if<Cylinder>(&surface)) return Axis{cylinder->origin, cylinder->axis};
  if (const auto* cone = std::get_if<Cone>(&surface)) return Axis{cone->origin, cone->axis};
  if (const auto* torus = std::get_if<Torus>(&surface)) return Axis{torus->origin, torus->axis};
  return std::nullopt;
}

/// Of a cylinder, a sphere or a torus's tube, or of a cone at its origin. Infinite for a plane.
inline double radius_of(const Primitive& surface) {
  return std::visit(
      [](const auto& shape) -> double {
        if constexpr (requires { shape.radius; }) return shape.radius;
        return INFINITY;
      },
      surface);
}

inline bool is_plane(const Primitive& surface) { return std::holds_alternative<Plane>(surface); }

/// A cylinder or a cone.
inline bool is_ruled(const Primitive& surface) {
  return std::holds_alternative<Cylinder>(surface) || std::holds_alternative<Cone>(surface);
}

}  // namespace trueup
