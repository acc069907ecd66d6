#pragma once

#include <optional>
#include <span>

#include "geometry/vector_tools.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

struct Recognised {
  Primitive surface;
  double error = 0;  ///< The largest distance of a sample.
};

/// The simplest primitive that fits points with normals about as well as any does, and within `tolerance`.
/// No fit is better than `noise`.
std::optional<Recognised> recognise(std::span<const Axis> samples, double noise, double tolerance);

}  // namespace trueup
