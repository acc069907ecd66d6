#pragma once

#include "segment/candidates.hpp"

namespace trueup {

/// Settles the curved faces that have too few facets to prove themselves, by their neighbours: a piece of a
/// known surface, a fillet tangent to two faces, a chamfer about a neighbour's axis.
void settle_small_faces(Regions& regions, CandidateSearch& search, double tolerance);

}  // namespace trueup
