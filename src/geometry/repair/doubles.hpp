#pragma once

#include "geometry/repair/draft.hpp"
#include "geometry/repair/edge_table.hpp"

namespace trueup::repair {

/// False only if there are none. `edges` must be the draft's table.
bool has_doubled_triangles(const Draft& draft, const EdgeTable& edges);

/// Thins out triangles that share all three vertices: a repeated triangle is kept once, a fin of
/// back-to-back triangles goes, and where two bodies share a face each keeps its own.
void drop_doubled_triangles(Draft& draft);

}  // namespace trueup::repair
