#pragma once

#include "intent/design.hpp"

namespace trueup::intent {

/// Errors split a corner of four or more faces into several, with short edges or a tiny face between them. Proposes
/// that those faces meet in one point. Building then collapses what has no length left.
void propose_joined_corners(Design& design, Proposals& proposals);

}  // namespace trueup::intent
