#pragma once

#include "scan/regions.hpp"
#include "scan/skin.hpp"

namespace trueup::scan {

/// Joins a cloud's samples by the triangles that all three of their corners' fans agree on, and closes the slits that
/// those leave.  The mesh is empty if the samples lie on no surface.
Skin triangulate(const Regions& regions);

}  // namespace trueup::scan
