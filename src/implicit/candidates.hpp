#pragma once

#include "implicit/box_index.hpp"
#include "implicit/group.hpp"

namespace trueup::implicit {

/// A group's coefficients, projected on three lines. Groups on one hypersurface have overlapping cubes.
struct Signature {
  int group = 0;
  Cube cube;

  double low() const { return cube.middle[0] - cube.reach; }
  double high() const { return cube.middle[0] + cube.reach; }
};

/// Splits the groups of one family into sets between which nothing can merge. Lone groups are left out.
std::vector<std::vector<Signature>> candidate_sets(const Scene& scene, std::span<const Group> groups, int family);

/// How the group's fit may change within its tolerance, with a margin that keeps pruning safe.
ConfidenceRegion confidence_of(const Scene& scene, const Group& group);

/// Whether a fit can be moved to some points of another group.
bool reaches(const Scene& scene, const ConfidenceRegion& confidence, const Group& other);

}  // namespace trueup::implicit
