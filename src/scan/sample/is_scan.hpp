#pragma once

#include "geometry/surface_mesh.hpp"

namespace trueup::scan {

/// Whether a mesh's vertices were measured or resampled, and are not a CAD program's own. Vertices that lie within
/// `exact` of a surface lie on it.
bool is_scan(const SurfaceMesh& mesh, double size, double exact);

}  // namespace trueup::scan
