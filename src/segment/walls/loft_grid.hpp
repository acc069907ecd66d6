#pragma once

#include "segment/walls/first_step.hpp"

namespace trueup::walls {

struct Loft {
  std::vector<int> vertices;  ///< Those that were looked at.
  std::optional<Grid> grid;
};

/// The wall about a step, if it is a stack of flat rings at even heights, each with as many vertices. A plane may have
/// cut each end. Circles are left to the primitives and the revolutions.
Loft follow_loft(const SurfaceMesh& mesh, const FirstStep& first, double tolerance);

}  // namespace trueup::walls
