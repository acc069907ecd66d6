#pragma once

#include "history/finishes.hpp"
#include "history/program.hpp"
#include "history/sizing/skeleton.hpp"

namespace trueup::history {

/// A point on each run of edges that a finish breaks, which moves with those edges as the sizes change.
std::vector<BrokenEdge> edge_points(const Skeleton& skeleton, const Finish& finish);

}  // namespace trueup::history
