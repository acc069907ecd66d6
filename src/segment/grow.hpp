#pragma once

#include "segment/regions.hpp"

namespace trueup {

/// Extends a region over the free facets whose vertices lie within `tolerance` of its surface, and refits
/// the surface on the way. It claims nothing. Flats whose corners happen to lie on the surface stay out.
Region grow(const Regions& regions, Region region, double tolerance);

/// The region's surface, refitted to all of its facets, if none is then farther off than `tolerance`.
std::optional<Primitive> refit_within(const Regions& regions, const Region& region, double tolerance);

}  // namespace trueup
