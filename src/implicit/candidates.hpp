#pragma once

#include "implicit/group.hpp"

namespace trueup::implicit {

/// A group's coefficients, projected on a line. Groups on one hypersurface have overlapping intervals.
struct Signature {
  int group = 0;
  double middle = 0;
  double reach = 0;
};

/// Splits the groups of one family into sets between which nothing can merge. Lone groups are left out.
std::vector<std::vector<Signature>> candidate_sets(const Scene& scene, std::span<const Group> groups, int family);

/// How the group's fit may change within its tolerance, with a margin that keeps pruning safe.
Leeway leeway_of(const Scene& scene, const Group& group);

/// Whether a fit can be moved to some points of another group.
bool reaches(const Scene& scene, const Leeway& leeway, const Group& other);

}  // namespace trueup::implicit
