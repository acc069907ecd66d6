#include "geometry/carry.hpp"

#include "geometry/primitive_ops.hpp"

namespace trueup {
namespace {

struct Pose {
  Vec3 origin;
  Vec3 axis{0, 0, 1};
};

Pose pose_of(const Primitive& surface) {
  return std::visit(
      [](const auto& shape) {
        Pose pose{shape.origin};
        if constexpr (requires { shape.axis; }) pose.axis = shape.axis;
        return pose;
      },
      surface);
}

}  // namespace

Vec3 carried(const Primitive& before, const Primitive& after, const Vec3& point) {
  const Pose from = pose_of(before);
  const Pose to = pose_of(after);
  const auto turn = [&](const Vec3& v) {
    const Vec3 axis = dot(from.axis, to.axis) < 0 ? -to.axis : to.axis;
    return rotated(v, normalized(cross(from.axis, axis)), angle_between(from.axis, axis));
  };
  const Vec3 offset = turn(point - from.origin);
  if (const auto* torus = std::get_if<Torus>(&after))
    return to.origin + torus->major_radius * normalized(reject(offset, to.axis)) +
           torus->radius * turn(offset_from(before, point).normal);
  // The origins of a ruled surface may lie anywhere on its axes.
  return projected(after, to.origin + offset - (is_ruled(after) ? dot(to.origin - from.origin, to.axis) : 0) * to.axis);
}

}  // namespace trueup
