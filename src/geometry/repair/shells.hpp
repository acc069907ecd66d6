#pragma once

#include <span>

#include "geometry/mesh_repair.hpp"
#include "geometry/repair/draft.hpp"

namespace trueup::repair {

/// Drops the shells that are no thicker or wider than `rounding`, and loose scraps beside closed bodies.
/// Returns whether there were any.
bool drop_empty_shells(Draft& draft, double rounding);

/// Sorts the closed shells into bodies and voids, and turns each to face out of the material.
void nest_shells(Draft& draft, double rounding, Nesting nesting);

/// Pairs of closed bodies of one material whose surfaces cross or touch, or of which one holds the other, enough to tie
/// all such together. `materials` is by the input's triangle, or empty.
std::vector<std::pair<int, int>> find_meeting_bodies(const Draft& draft, std::span<const int> materials,
                                                     double rounding, Nesting nesting);

}  // namespace trueup::repair
