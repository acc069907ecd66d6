#pragma once

#include "segment/walls/screw_rails.hpp"

namespace trueup::walls {

/// Joins rails by the rulings between them, and gives a grid for each profile. A profile's last station may be hidden
/// in the part, as a ridge's foot is in its core.
std::vector<Grid> screw_grids(const SurfaceMesh& mesh, const ScrewRails& found, double tolerance);

}  // namespace trueup::walls
