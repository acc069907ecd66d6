#pragma once

#include "implicit/factor.hpp"

namespace trueup::implicit {

/// The smallest singular value of a collocation matrix (Algorithm 1).
inline double smallest_singular_value(const Matrix& upper) { return length(upper * least_direction(upper)); }

/// That of two patches' points together, whose factors are in the same coordinates: the paper's d₀.
inline double smallest_singular_value(Matrix upper, const Matrix& other) {
  absorb_rows(upper, other);
  return smallest_singular_value(upper);
}

}  // namespace trueup::implicit
