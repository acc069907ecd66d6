#pragma once

#include "segment/segment_tessellation.hpp"

namespace trueup {

struct Segmented {
  ErrorModel errors;
  Tolerances tolerances;
  Segmentation segmentation;
};

/// Measures a tessellation's errors, and segments it within them.
Segmented segment_mesh(const SurfaceMesh& mesh, double rounding, std::optional<double> tolerance,
                       std::optional<int> min_sides, const Deadline& deadline);

}  // namespace trueup
