#pragma once

#include "construct/build_solid.hpp"
#include "scan/sample/measurements.hpp"
#include "scan/sharpen/tessellate.hpp"

namespace trueup {

/// By measured point.
struct Comparison {
  std::vector<int> labels;       ///< Face ids in the report; -1 for a stray,
  std::vector<float> distances;  ///< which has NaN here.
};

/// Finds the face of each measured point. The solid's deviations from the input become those of the points, in place of
/// the tessellation's. A point that lies farther than `stray` from its face has none.
Comparison compare_with_scan(Built& solid, const scan::Tessellation& tessellation,
                             const scan::Measurements& measurements, double stray);

}  // namespace trueup
