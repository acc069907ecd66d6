#pragma once

#include <span>
#include <utility>

#include "trueup/primitives.hpp"

namespace trueup {

struct Meeting {
  Vec3 point;
  double gap = 0;  ///< Its largest distance from a surface.
};

/// Two surfaces that touch, by their places in a list.
using Contact = std::pair<int, int>;

/// The point near `start` that lies on all the surfaces, in steps of at most `stride`. Where two touch, their
/// intersection is ill defined; it then lies where they run alike, which is well defined even if they miss each other.
Meeting meet(std::span<const Primitive> surfaces, std::span<const Contact> contacts, Vec3 start, double stride);

/// Whether two surfaces touch within `tolerance`, at a place that a border at `point` may stand for: one that is within
/// `reach`, or up to which the surfaces stay within a few times the tolerance.
bool touch_near(const Primitive& a, const Primitive& b, const Vec3& point, double tolerance, double reach);

}  // namespace trueup
