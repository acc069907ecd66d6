#pragma once

#include "geometry/surface_mesh.hpp"

namespace trueup::scan {

/// Cuts the triangles whose corners have different labels, halfway between those corners, so that each piece has one.
/// Old vertices keep their numbers. Returns the label of each triangle.
std::vector<int> cut_between_labels(SurfaceMesh& mesh, const std::vector<int>& labels);

}  // namespace trueup::scan
