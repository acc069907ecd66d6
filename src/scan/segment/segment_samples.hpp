#pragma once

#include "run/budget.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// Finds the primitives that the samples lie on. Strays, rounded edges and free-form faces are left without a label,
/// and so are narrow faces once the deadline has passed. A warp is taken out of the samples.
Regions segment_samples(Samples& samples, const Noise& noise, const Deadline& deadline);

}  // namespace trueup::scan
