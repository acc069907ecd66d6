#pragma once

#include <vector>

#include "construct/flaw.hpp"
#include "part/part.hpp"
#include "part/segmentation.hpp"

namespace trueup {

/// Moves the patches at fault one step down: from a primitive to a spline, to two splines, to facets. In a `hurry` they
/// go straight to facets. Returns false if none can go lower, or if faces would still cross.
bool fall_back(Segmentation& segmentation, const Part& part, std::vector<Flaw> flaws, bool hurry);

}  // namespace trueup
