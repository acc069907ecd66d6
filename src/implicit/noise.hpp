#pragma once

#include "implicit/scene.hpp"

namespace trueup::implicit {

/// The standard deviation of the random error in the points: the typical distance of a patch from the simplest family
/// that leaves nothing smooth. Strays and smooth errors, such as a Bézier arc's, do not count.
double estimate_noise(const Scene& scene);

}  // namespace trueup::implicit
