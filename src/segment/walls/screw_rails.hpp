#pragma once

#include "segment/walls/first_step.hpp"

namespace trueup::walls {

/// The edges of a mesh that are steps of one screw motion, and lie side by side.
struct ScrewRails {
  SteppedScrew screw;
  std::vector<std::vector<int>> rails;  ///< Half-edges, end to end and upwards.
};

/// Spreads out from one step for as long as the motion explains edges. It may find no rail.
ScrewRails follow_screw(const SurfaceMesh& mesh, const FirstStep& first, double tolerance);

}  // namespace trueup::walls
