#pragma once

#include "segment/regions.hpp"

namespace trueup {

/// Joins neighbouring regions that one surface explains within `tolerance`.
void merge_regions(Regions& regions, double tolerance);

}  // namespace trueup
