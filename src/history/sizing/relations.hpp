#pragma once

#include "history/sizing/skeleton.hpp"

namespace trueup::history {

/// Makes what holds now hold for any sizes: strokes stay tangent, profiles symmetric, patterns even, surfaces that are
/// one stay one, faces that meet in a corner keep it, and what is centred stays so.
void impose_relations(Skeleton& skeleton);

}  // namespace trueup::history
