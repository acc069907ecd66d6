#pragma once

#include <string>
#include <vector>

#include "model/part.hpp"
#include "model/segmentation.hpp"

namespace trueup {

struct Fault {
  FaceId face;
  std::string cause;
  std::vector<Vec3> places;  ///< Points of the edges at fault, where they are known.
};

/// Moves the patches at fault one step down: from a primitive to a spline, to two splines, to facets.
/// Returns false if none can go lower.
bool fall_back(Segmentation& segmentation, const Part& part, const std::vector<Fault>& faults);

/// Turns every patch that is not yet of this kind, or lower, into it. Planar faces count as facets.
bool fall_back_wholly(Segmentation& segmentation, PatchKind kind, const std::string& cause);

}  // namespace trueup
