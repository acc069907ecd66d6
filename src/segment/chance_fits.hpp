#pragma once

#include "segment/regions.hpp"

namespace trueup {

/// The sharpest crease that may lie inside a smooth face of this part.
double widest_kink(const Regions& regions);

/// Whether a region's vertices fit it so well, and over so much of a turn, that it is no piece of a free-form face.
bool is_proof(const Regions& regions, const Region& region);

/// Marks the regions that no chance fit could match. Call it while regions hold only exact facets.
void mark_proven(Regions& regions);

/// Gives up the primitives that only happen to fit a piece of a free-form face: those that it drifts away
/// from, single rows across a blend, bands of a revolved spline, and scraps of little evidence among them.
void release_chance_fits(Regions& regions);

}  // namespace trueup
