#pragma once

#include "brep/change.hpp"
#include "run/budget.hpp"

namespace trueup::brep {

/// Mends the faults that the check finds, where they lie, with operations that move nothing farther than `reach`.
/// Returns how many it made.
int mend(Editor& editor, double reach, Budget& budget);

/// For a reader that takes a graze on one of these faces for a contact. Thin tips are cut back; and what is exact to
/// less than the reader resolves gets a gap within the noise, which widens the reader's margin there. Returns how many.
int ease_grazes(Editor& editor, std::span<const FaceId> faces, double reach, Budget& budget);

}  // namespace trueup::brep
