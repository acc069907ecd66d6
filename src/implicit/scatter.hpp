#pragma once

#include "implicit/equation.hpp"
#include "implicit/significance.hpp"

namespace trueup::implicit {

/// The points' distances from the fit of a family, and what is left of them once smooth functions along the fit are
/// taken off. A fit of a higher degree would not tell that, since it can thread several sheets through the noise.
struct Scatter {
  Residual own;
  std::vector<Residual> smoothed;  ///< By the polynomials of the next two degrees, as far as points are to spare.
};

Scatter scatter_about(const Patch& patch, const Family& family);

}  // namespace trueup::implicit
