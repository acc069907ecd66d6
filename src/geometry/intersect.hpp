#pragma once

#include <optional>
#include <span>

#include "geometry/curve.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

/// The largest distance of a point from any of the surfaces.
double gap_at(std::span<const Primitive> surfaces, const Vec3& point);

/// A point near `start` that lies on all the surfaces, or as near to them as it can. Where they touch it
/// does not slide along them to gain less than `tolerance`.
Vec3 onto_all(std::span<const Primitive> surfaces, const Vec3& start, double tolerance);

/// Where a plane cuts a cylinder or a cone, if that is an ellipse.
std::optional<Ellipse> elliptic_section(const Primitive& surface, const Plane& plane);

/// One of Newton's steps to the surfaces' common point. It ignores the directions in which they part by less than the
/// root of `damping`.
Vec3 step_towards(std::span<const Primitive> surfaces, const Vec3& point, double damping);

}  // namespace trueup
