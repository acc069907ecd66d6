#pragma once

#include "segment/regions.hpp"

namespace trueup {

/// Lets each region take the free facets around it that lie within `tolerance`.
void extend_regions(Regions& regions, double tolerance);

/// Joins neighbouring regions that one surface explains within `tolerance`.
void merge_regions(Regions& regions, double tolerance);

/// Gives thin free facets, whose normals say nothing, to a neighbour whose surface holds their vertices.
void absorb_slivers(Regions& regions, double sag, double tolerance);

}  // namespace trueup
