#pragma once

#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// One that fits two regions about as well as their own, if there is one.
std::optional<Primitive> joint_surface(const Regions& regions, int small, int large, const Hints& hints);

/// Joins neighbours that one surface fits about as well as their two. Returns whether any were.
bool merge_neighbours(Regions& regions);

/// Gives up the regions that add nothing to their neighbours: their samples lie on those, or in a rounded edge.
bool drop_needless(Regions& regions);

}  // namespace trueup::scan
