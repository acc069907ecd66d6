#pragma once

#include "segment/regions.hpp"

namespace trueup {

/// Gives up the slight regions that free-form facets run into, all of which are still free. A fine tessellation of a
/// smooth face has many pieces that a primitive fits. Returns whether there was one.
bool release_islands(Regions& regions);

}  // namespace trueup
