#pragma once

#include "implicit/group.hpp"

namespace trueup::implicit {

/// A group with its equation and type.
Cluster describe(const Scene& scene, const Group& group);

}  // namespace trueup::implicit
