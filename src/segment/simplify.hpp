#pragma once

#include "segment/regions.hpp"

namespace trueup {

/// Gives the region the simplest type of surface that fits it within `tolerance`. A cone of no taper, or a
/// torus of huge or no major radius, only follows the errors of a cylinder's, cone's or sphere's vertices.
void simplify(const Regions& regions, Region& region, double tolerance);

}  // namespace trueup
