#pragma once

#include "implicit/group.hpp"

namespace trueup::implicit {

/// Merges the groups of one family that lie on one hypersurface, however far apart they are.
/// The groups that went into others are left empty.
void merge_alike(const Scene& scene, std::span<Group> groups, int family);

}  // namespace trueup::implicit
