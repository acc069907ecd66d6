#pragma once

#include "geometry/repair/draft.hpp"
#include "geometry/repair/edge_table.hpp"

namespace trueup::repair {

/// Welds border vertices with a tolerance that grows from `noise` to `widest`, then splits the border edges
/// on which other border vertices lie (T-junctions). A step stands only if it leaves fewer open edges.
/// Returns the number of vertices welded away. The draft must have no twins yet.
int close_cracks(Draft& draft, const EdgeTable& edges, double noise, double widest);

}  // namespace trueup::repair
