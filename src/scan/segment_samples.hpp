#pragma once

#include "scan/regions.hpp"

namespace trueup::scan {

/// Finds the primitives that the samples lie on. Strays, rounded edges and free-form faces are left without a label.
Regions segment_samples(const Samples& samples, const Noise& noise);

}  // namespace trueup::scan
