#pragma once

#include "drawing/element.hpp"

namespace trueup::drawing {

/// Replaces each run of elements that lies on one line, circle or ellipse by one element with the same ends.
void recognise_runs(Chain& chain, const Rules& rules);

}  // namespace trueup::drawing
