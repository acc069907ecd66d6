#pragma once

#include "geometry/surface_mesh.hpp"
#include "part/segmentation.hpp"

namespace trueup {

/// Gives the faces that lie on one primitive, within `noise`, the very same one. Clustering proposes the
/// groups, and a joint fit has the last word.
void share_surfaces(const SurfaceMesh& mesh, double noise, Segmentation& segmentation);

}  // namespace trueup
