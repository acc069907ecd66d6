#pragma once

#include "segment/regions.hpp"

namespace trueup {

/// Starts for the simpler curved surfaces that a cone or a torus may really be, the simplest first.
std::vector<Primitive> simpler_than(const Primitive& surface, std::span<const Vec3> points);

/// Gives the region the simplest type of surface that fits its `points` within `tolerance`. A cone of no taper, or a
/// torus of huge or no major radius, only follows the errors of a cylinder's, cone's or sphere's vertices.
void simplify(const Regions& regions, Region& region, std::span<const Vec3> points, double tolerance);

}  // namespace trueup
