#pragma once

#include "segment/regions.hpp"

namespace trueup {

/// Lets each region take the free facets around it that lie within `tolerance`, unless they are only the
/// start of a face that drifts away from it.
void extend_regions(Regions& regions, double tolerance);

/// Gives free facets that are too thin or too skew for their normals to count to a neighbour whose surface
/// holds their vertices.
void absorb_slivers(Regions& regions, double tolerance);

}  // namespace trueup
