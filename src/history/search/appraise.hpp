#pragma once

#include "history/search/lattice.hpp"
#include "history/search/region.hpp"

namespace trueup::history {

/// The tool that sweeps a region through some slabs, and on to the best levels that it can reach.
Candidate appraise(const Progress& progress, const Lattice& lattice, const Region& region, Slabs slabs, bool cuts);

}  // namespace trueup::history
