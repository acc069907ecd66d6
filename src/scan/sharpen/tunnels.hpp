#pragma once

#include "part/part.hpp"
#include "part/segmentation.hpp"

namespace trueup::scan {

/// Closes the tunnels that a scan has through sharp and thin edges. On a sharpened mesh each shows as a closed edge
/// that encloses nothing, inside both of its faces. Returns whether there were any.
bool close_tunnels(SurfaceMesh& mesh, Segmentation& segmentation, const Precision& precision);

}  // namespace trueup::scan
