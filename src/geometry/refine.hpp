#pragma once

#include <span>

#include "trueup/primitives.hpp"

namespace trueup {

/// Moves a primitive to the least sum of squared distances from the points (Levenberg-Marquardt).
/// It stops early once the rms is far below `noise`, or when progress shows that it will not get there.
Primitive refine(const Primitive& start, std::span<const Vec3> points, double noise);

/// The same, but leaves out the points that lie much farther off than most and than `noise`.
Primitive refine_robustly(const Primitive& start, std::span<const Vec3> points, double noise);

}  // namespace trueup
