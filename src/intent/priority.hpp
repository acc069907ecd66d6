#pragma once

#include "intent/design.hpp"

namespace trueup::intent {

/// Langbein's equation 1, with the merits of his Table 5. 0 for a type that is not to be sought.
double priority_of(const Regularity& regularity, const Design& design, const BeautifyOptions& options);

/// His equation 3, for a multiple of 1 / `denominator`, or for a `root` of 1 its square root.
double specialness(int denominator, int root = 0, double base_quality = 1);

}  // namespace trueup::intent
