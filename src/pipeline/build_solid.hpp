#pragma once

#include <string>
#include <vector>

#include "pipeline/stage_clock.hpp"
#include "pipeline/verify.hpp"

namespace trueup {

/// A part, its file, and the evidence that the file is right.
struct Solid {
  Part part;
  int first_id = 0;
  std::vector<int> reported_as;    ///< By face: its id in the report, where a patch's facets count as one.
  std::vector<std::string> names;  ///< By face.
  std::vector<FaceDeviation> deviations;
  std::vector<Frame> frames;  ///< By face.
  std::string step;
  ReadBack read;
  bool sound = false;
};

/// Builds the solid and verifies it. Faces at fault fall back in `segmentation`, until the solid is sound or
/// nothing is left to give up. Faces are named from `first_id` on.
Solid build_solid(const SurfaceMesh& mesh, Segmentation& segmentation, const Precision& precision,
                  std::string_view product, int first_id, StageClock& clock);

}  // namespace trueup
