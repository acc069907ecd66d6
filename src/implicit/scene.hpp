#pragma once

#include "implicit/equation.hpp"

namespace trueup::implicit {

/// The checked patches, and what every stage needs to know of them.
struct Scene {
  std::span<const Patch> patches;
  int dimension = 0;
  std::vector<Family> families;
  Ball bounds;          ///< About the mean of the patches' centres.
  double rounding = 0;  ///< The least distance that the arithmetic resolves at these coordinates.

  /// The index of the family of a kind; -1 if there is none.
  int family_index(Family::Kind kind) const;
};

/// Throws InputError for a patch that cannot be fitted. There must be at least one patch.
Scene scene_of(std::span<const Patch> patches, int max_degree);

/// The coordinates in which the patches just fit [-1, 1]ⁿ.
Ball box_of(std::span<const Patch> patches);

/// Throws the InputError for a patch that has fewer points than `needed`.
[[noreturn]] void fail_too_few_points(const Patch& patch, int needed);

/// An order of the patches that does not depend on the order in which they came.
bool comes_first(const Scene& scene, int a, int b);

}  // namespace trueup::implicit
