#pragma once

#include "part/segmentation.hpp"
#include "segment/tolerances.hpp"

namespace trueup {

/// No smooth surface holds a sharp crease, or both sides of a slit. Parts each free-form patch along those, and from
/// where they end by the shortest way on.
void part_at_creases(const SurfaceMesh& mesh, const Tolerances& tolerances, Segmentation& segmentation);

}  // namespace trueup
