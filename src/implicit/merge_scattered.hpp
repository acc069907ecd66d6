#pragma once

#include "implicit/group.hpp"

namespace trueup::implicit {

/// In heavy noise a short arc passes for a line, and it may touch no other arc of its circle. Merges such groups
/// where several lie nearer to one circle or sphere than each does to its own line or plane.
/// The groups that went into others are left empty.
void merge_scattered(const Scene& scene, std::span<Group> groups);

}  // namespace trueup::implicit
