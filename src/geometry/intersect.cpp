#include "geometry/intersect.hpp"

#include "geometry/primitive_ops.hpp"
#include "geometry/small_matrix.hpp"

namespace trueup {
namespace {

/// A step ignores the directions in which the surfaces part by less than the root of these.
constexpr double kFirmDamping = 1e-2;
constexpr double kLightDamping = 1e-5;
/// A point moves by at most this many times its first distance from the surfaces.
constexpr double kReach = 25;

}  // namespace

Vec3 step_towards(std::span<const Primitive> surfaces, const Vec3& point, double damping) {
  NormalEquations<3> equations;
  for (const Primitive& surface : surfaces) {
    const auto [distance, normal] = offset_from(surface, point);
    equations.add({normal.x, normal.y, normal.z}, -distance);
  }
  const auto step = equations.solve(0, damping);
  return step ? Vec3{(*step)[0], (*step)[1], (*step)[2]} : Vec3{};
}

double gap_at(std::span<const Primitive> surfaces, const Vec3& point) {
  double gap = 0;
  for (const Primitive& surface : surfaces) gap = std::max(gap, distance_to(surface, point));
  return gap;
}

Vec3 onto_all(std::span<const Primitive> surfaces, const Vec3& start, double tolerance) {
  constexpr int kMostSteps = 16;
  constexpr double kSettled = 1e-8;
  double gap = gap_at(surfaces, start);
  const double reach = kReach * gap;
  Vec3 point = start;
  double share = 1;
  for (int i = 0; i < kMostSteps && gap > kSettled * tolerance; ++i) {
    const Vec3 step = share * step_towards(surfaces, point, i > 1 && gap > tolerance ? kLightDamping : kFirmDamping);
    const double next_gap = gap_at(surfaces, point + step);
    if (next_gap >= gap || norm(point + step - start) > reach) {
      if (gap < tolerance) break;
      share /= 3;
      continue;
    }
    point += step;
    if (gap < tolerance && next_gap > gap / 2) break;
    gap = next_gap;
  }
  return point;
}

std::optional<Ellipse> elliptic_section(const Primitive& surface, const Plane& plane) {
  const auto* cylinder = std::get_if<Cylinder>(&surface);
  if (!is_ruled(surface)) return std::nullopt;
  const Cone cone =
      cylinder != nullptr ? Cone{cylinder->origin, cylinder->axis, cylinder->radius, 0} : std::get<Cone>(surface);
  const double cosine = dot(cone.axis, plane.axis);
  const double sine = norm(cross(cone.axis, plane.axis));
  const double slope = std::tan(cone.half_angle);
  // From where the axis pierces the plane, with x up the slope: (x cos)² + y² = (radius + x sin slope)².
  const double squeeze = square(cosine) - square(sine * slope);
  if (squeeze < 1e-6 || sine < 1e-9) return std::nullopt;
  const double height = dot(plane.origin - cone.origin, plane.axis) / cosine;
  const double radius = cone.radius + height * slope;
  Frame frame = Frame::about(cone.origin + height * cone.axis, plane.axis, cone.axis);
  frame.origin += radius * sine * slope / squeeze * frame.x;
  const double minor = std::abs(radius * cosine) / std::sqrt(squeeze);
  return Ellipse{frame, minor / std::sqrt(squeeze), minor};
}

}  // namespace trueup
