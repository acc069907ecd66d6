#pragma once

#include "geometry/surface_mesh.hpp"
#include "part/part.hpp"
#include "part/segmentation.hpp"
#include "run/budget.hpp"
#include "segment/tolerances.hpp"

namespace trueup {

/// Splits a CAD tessellation into the designer's faces, and fits each one's primitive to its vertices.
Segmentation segment_tessellation(const SurfaceMesh& mesh, const Tolerances& tolerances, const Deadline& deadline);

inline Precision precision_of(const Tolerances& tolerances, const Segmentation& segmentation) {
  return {.size = tolerances.size,
          .noise = tolerances.noise,
          .loose = tolerances.loose,
          .sag = segmentation.sag,
          .resolution = tolerances.resolution};
}

}  // namespace trueup
