#pragma once

#include <optional>

#include "implicit/accuracy.hpp"

namespace trueup::implicit {

/// The patch without the few points that lie far off a hypersurface which the others follow; nothing if it has none.
/// Without a tolerance they are judged by the others' scatter alone.
std::optional<Patch> without_strays(const Patch& patch, std::span<const Family> families,
                                    std::optional<double> tolerance);

/// All of the scene's patches without their strays; empty if there is no stray.
std::vector<Patch> without_strays(const Scene& scene, const Accuracy& accuracy);

}  // namespace trueup::implicit
