#pragma once

#include <map>
#include <span>

#include "exchange/step/parameter_curve.hpp"
#include "exchange/step/tube_arc.hpp"

namespace trueup {

/// A solid as a file has it: with seams, and a frame for each primitive. Its faces keep their ids.
struct FileSolid {
  Solid solid;
  std::vector<Frame> frames;                          ///< By face.
  std::map<Coedge, ParameterCurve> parameter_curves;  ///< On the free-form faces that have no seam.
  TubeArcs tube_arcs;
};

/// The faces to be `turned` get their seams at another place than the usual one.
FileSolid lay_out_for_file(Solid solid, std::span<const FaceId> turned = {});

/// OpenCASCADE compares each loop of a face with every other, which takes too long with more.
constexpr size_t kCrowd = 64;

/// Some faces as open shells. Of a plane's crowd of holes it has only those that the other faces lie on.
FileSolid piece_of(FileSolid whole, std::span<const FaceId> faces);

/// The loop of a plane that has the others within it.
const Loop* outer_loop(const Solid& solid, const Face& face);

}  // namespace trueup
