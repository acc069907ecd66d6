#pragma once

#include "implicit/degree.hpp"

namespace trueup::implicit {

struct Hierarchy {
  std::vector<Group> groups;
  Vector refused;  ///< The errors of the merges beyond the stop.
};

/// Compares every pair of patches of one degree, merges by complete linkage, and cuts at the options' stop.
Hierarchy cut_hierarchy(const Scene& scene, const ClusterOptions& options, const Accuracy& accuracy);

}  // namespace trueup::implicit
