#pragma once

#include <vector>

#include "segment/regions.hpp"

namespace trueup {

/// Tells the free facets that are planar faces, which it claims, from the chords of free-form faces, which
/// it returns in smooth groups. Primitives that only happen to fit a piece of such a face are given up.
std::vector<std::vector<int>> separate_free_form(Regions& regions);

}  // namespace trueup
