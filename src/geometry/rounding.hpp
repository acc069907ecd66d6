#pragma once

#include <span>

#include "trueup/vec.hpp"

namespace trueup {

/// The most that storage can have changed a coordinate: half a step of float32 at the largest magnitude,
/// or half a unit of the last digit where the numbers show that they were printed with fewer.
double estimate_rounding(std::span<const Vec3> points);

}  // namespace trueup
