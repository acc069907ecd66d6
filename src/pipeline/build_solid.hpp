#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "geometry/view.hpp"
#include "model/support.hpp"
#include "pipeline/stage_clock.hpp"
#include "pipeline/verify.hpp"

namespace trueup {

/// One body to be built.
struct Job {
  const SurfaceMesh& mesh;
  Precision precision;
  std::string product;
  StageClock& clock;
  int first_id = 0;                   ///< Its faces are named from here on.
  std::optional<View> view = View{};  ///< None for its own natural frame.
  std::map<char, int> names_used;     ///< By earlier bodies' features and patterns, by their first letter.
  const Support* measured = nullptr;  ///< A scan's points, which the mesh only stands for.
};

inline std::string face_name(int id) { return "f" + std::to_string(id); }

/// A part, its file, and the evidence that the file is right.
struct Solid {
  Part part;
  std::shared_ptr<const SurfaceMesh> moved_mesh;  ///< The part's, where its surfaces have left the input.
  int first_id = 0;
  View view;
  std::vector<int> reported_as;           ///< By face: its id in the report, where a patch's facets count as one.
  std::vector<std::string> names;         ///< By face.
  std::vector<std::string> titles;        ///< By face: its name and its feature's, as the file has them.
  std::vector<FaceDeviation> deviations;  ///< From the input.
  std::vector<Frame> frames;              ///< By face.
  std::string step;
  ReadBack read;
  bool sound = false;
  double volume = 0;
  std::vector<Fault> faults;
  std::vector<std::pair<FaceId, FaceId>> collisions;
};

/// Builds the solid and verifies it. The primitives of `segmentation` may have moved from where they were `fitted` to
/// the mesh. Faces at fault fall back in it, until the solid is sound or nothing is left to give up.
Solid build_solid(const Job& job, const Segmentation& fitted, Segmentation& segmentation);

/// The same once, with nothing falling back. It also looks for collisions.
Solid try_solid(const Job& job, const Segmentation& fitted, const Segmentation& segmentation);

}  // namespace trueup
