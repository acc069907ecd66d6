#pragma once

#include "pipeline/build_solid.hpp"
#include "scan/measurements.hpp"
#include "scan/tessellate.hpp"

namespace trueup {

/// Finds the face of each measured point, and returns their ids in the report; -1 for a stray. The solid's deviations
/// from the input become those of the points, in place of the tessellation's.
std::vector<int> compare_with_scan(Solid& solid, const scan::Tessellation& tessellation,
                                   const scan::Measurements& measurements);

}  // namespace trueup
