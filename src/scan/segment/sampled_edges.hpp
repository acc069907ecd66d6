#pragma once

#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// The vertices of a CAD program's mesh include points on each edge, which lie on both its faces. Where a cloud has
/// those, two rows that face each other with no such points between them are the two edges of a face with no points
/// of its own. This finds those faces, and gives each point on an edge to the smaller face, which needs it more.
void use_sampled_edges(Regions& regions);

}  // namespace trueup::scan
