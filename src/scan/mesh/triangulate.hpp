#pragma once

#include "scan/mesh/sample_mesh.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// Joins a cloud's samples by the triangles that all three of their corners' fans agree on, and closes the slits that
/// those leave.  The mesh is empty if the samples lie on no surface.
SampleMesh triangulate(const Regions& regions);

}  // namespace trueup::scan
