#pragma once

#include <string>
#include <vector>

#include "pipeline/stage_clock.hpp"
#include "pipeline/verify.hpp"

namespace trueup {

/// What a fit of all faces together left to report.
struct JointFit {
  bool converged = true;
  int freedom = 0;
  std::vector<FaceDeviation> before;  ///< By face.
};

/// A part, its file, and the evidence that the file is right.
struct Solid {
  Part part;
  int first_id = 0;
  std::vector<int> reported_as;           ///< By face: its id in the report, where a patch's facets count as one.
  std::vector<std::string> names;         ///< By face.
  std::vector<FaceDeviation> deviations;  ///< From the input.
  std::vector<Frame> frames;              ///< By face.
  std::string step;
  ReadBack read;
  bool sound = false;
  double volume = 0;
  std::vector<Fault> faults;
  std::shared_ptr<const SurfaceMesh> moved_mesh;  ///< The part's, where its surfaces have left the input.
  std::optional<JointFit> joint_fit;
};

/// Builds the solid and verifies it. Faces at fault fall back in `segmentation`, until the solid is sound or
/// nothing is left to give up. Faces are named from `first_id` on.
Solid build_solid(const SurfaceMesh& mesh, Segmentation& segmentation, const Precision& precision,
                  std::string_view product, int first_id, StageClock& clock);

/// Builds and verifies it once, after the primitives have moved from where they are in `before`. Nothing falls back.
Solid rebuild_solid(const SurfaceMesh& mesh, const Segmentation& before, const Segmentation& after,
                    const Precision& precision, std::string_view product, int first_id, StageClock& clock);

}  // namespace trueup
