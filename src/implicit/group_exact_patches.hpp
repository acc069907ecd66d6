#pragma once

#include <span>
#include <vector>

#include "trueup/cluster.hpp"

namespace trueup::implicit {

/// The patches of each cluster, rising, as `cluster_patches` finds them. For points that were computed, so that none is
/// a stray, and for a caller that needs no equations.
std::vector<std::vector<int>> group_exact_patches(std::span<const Patch> patches, int max_degree, double tolerance);

}  // namespace trueup::implicit
