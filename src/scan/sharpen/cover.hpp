#pragma once

#include "part/part.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// Gives every vertex of a mesh to a connected region. Rounded edges and bridged gaps go to the faces beside them, and
/// what no primitive explains becomes free-form. `measured` is the number of vertices that are no part of a bridge.
void cover_mesh(Regions& regions, int measured, const Precision& precision);

/// After labels have changed: spreads regions over the samples without one, and makes each connected.
void fill_in(Regions& regions);

/// Makes all free-form but the bores, the pins and the planes with crisp edges. False if there is nothing else.
bool keep_bores_and_crisp_faces(Regions& regions);

}  // namespace trueup::scan
