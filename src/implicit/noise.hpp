#pragma once

#include "implicit/scene.hpp"

namespace trueup::implicit {

/// The standard deviation of the random error in the points: the typical distance of a patch from the lowest
/// degree that a higher one does not much improve on. Smooth errors, such as a Bézier arc's, do not count.
double estimate_noise(const Scene& scene);

/// The rms distance that noise does not exceed on so many points.
double noise_bound(double noise, double points);

}  // namespace trueup::implicit
