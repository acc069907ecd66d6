#pragma once

#include <optional>

#include "implicit/group.hpp"

namespace trueup::implicit {

/// What sets a patch's tolerance.
struct Accuracy {
  std::optional<double> tolerance;  ///< The user's.
  double noise = 0;
};

/// A group for each patch, in the simplest family that fits it (Algorithm 5, with lengths for singular values).
/// Throws InputError if a patch is curved and has too few points to tell how.
std::vector<Group> single_groups(const Scene& scene, const Accuracy& accuracy);

}  // namespace trueup::implicit
