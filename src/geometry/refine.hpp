#pragma once

#include <span>

#include "trueup/primitives.hpp"

namespace trueup {

/// Moves a primitive to the least sum of squared distances from the points (Levenberg-Marquardt).
/// It stops early once the rms is far below `noise`, or when progress shows that it will not get there.
Primitive refine(const Primitive& start, std::span<const Vec3> points, double noise);

/// The same, but where many points fit within `noise` and the others do not, it follows the former.
Primitive refine_robustly(const Primitive& start, std::span<const Vec3> points, double noise);

}  // namespace trueup
