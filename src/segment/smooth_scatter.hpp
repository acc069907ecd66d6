#pragma once

#include "geometry/surface_mesh.hpp"
#include "part/segmentation.hpp"

namespace trueup {

/// Decimation and remeshing move the vertices of curved faces and leave planes exact, so only the faces that no
/// primitive fits show it. Returns the standard deviation of their vertices about primitives, if those faces hold most
/// of what is doubly curved and their residuals are independent. Otherwise 0: they are truly free-form.
double scatter_of_smooth_faces(const SurfaceMesh& mesh, const Segmentation& segmentation);

}  // namespace trueup
