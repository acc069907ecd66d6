#pragma once

#include "segment/regions.hpp"

namespace trueup {

/// Gives up the primitives that only happen to fit a piece of a free-form face: those that it drifts away
/// from, single rows across a blend, bands of a revolved spline, and scraps of little evidence among them.
void release_chance_fits(Regions& regions);

}  // namespace trueup
