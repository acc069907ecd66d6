#pragma once

#include "implicit/group.hpp"

namespace trueup::implicit {

struct NearPair {
  int doubted = 0;
  int other = 0;
  bool ends_meet = false;  ///< They are curves, and one goes on where the other ends.
};

/// Whether the points in two balls may touch.
bool are_near(const Ball& a, const Ball& b);

/// Each of the `doubted` groups with its nearest neighbours: first everyone's nearest, then the next, and so on.
std::vector<NearPair> near_pairs(const Scene& scene, std::span<const Group> groups, std::vector<int> doubted);

}  // namespace trueup::implicit
