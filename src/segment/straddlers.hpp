#pragma once

#include "geometry/surface_mesh.hpp"
#include "model/segmentation.hpp"
#include "segment/tolerances.hpp"

namespace trueup {

/// A facet may straddle two faces: a curved face's triangle can lie in a neighbour's plane, at a cusp or by
/// chance. Gives such triangles to the curved face that their vertices lie on.
void split_straddling_facets(const SurfaceMesh& mesh, const Tolerances& tolerances, Segmentation& segmentation);

}  // namespace trueup
