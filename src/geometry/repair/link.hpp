#pragma once

#include "geometry/repair/draft.hpp"
#include "geometry/repair/edge_table.hpp"

namespace trueup::repair {

/// Sets the twins, turns triangles to agree with their neighbours, and numbers the connected shells.
/// Where more than two triangles meet, those that enclose a wedge of material are paired, so that bodies
/// that only touch stay apart. A one-sided surface is cut open. `edges` must be the draft's table.
void link_triangles(Draft& draft, const EdgeTable& edges, double rounding);

/// Sets `shell_of` and `shells` from the twins, and makes each shell agree with the greater part of its area.
/// Returns false if they all agreed already.
bool orient_shells(Draft& draft);

/// Gives each fan of triangles a vertex of its own, and drops the unused vertices.
/// Returns each vertex's number before.
std::vector<int> split_fans(Draft& draft);

}  // namespace trueup::repair
