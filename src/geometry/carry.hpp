#pragma once

#include "trueup/primitives.hpp"

namespace trueup {

/// Takes a point of a surface to the same angles on another of its type, which is what keeps it on a tangent edge.
Vec3 carried(const Primitive& before, const Primitive& after, const Vec3& point);

}  // namespace trueup
