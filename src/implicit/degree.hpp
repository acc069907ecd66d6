#pragma once

#include "implicit/accuracy.hpp"
#include "implicit/group.hpp"

namespace trueup::implicit {

/// A group for each patch, in the simplest family that fits it (Algorithm 5, with lengths for singular values).
/// Throws InputError if a patch is curved and has too few points to tell how.
std::vector<Group> single_groups(const Scene& scene, const Accuracy& accuracy);

}  // namespace trueup::implicit
