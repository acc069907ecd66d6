#pragma once

#include "brep/suppress.hpp"

namespace trueup::history {

/// An edge as it was before it was broken.
struct SharpEdge {
  Edge edge;
  std::array<std::vector<FaceId>, 2> ends;  ///< The faces at its two corners.
  int run = 0;                              ///< Edges that go on into each other have the same.
  FaceId chain;                             ///< The first face of the chain that breaks it.
};

/// Fillets or chamfers of one size, as one step.
struct Finish {
  bool is_chamfer = false;
  double size = 0;
  std::vector<FaceId> faces;
  std::vector<SharpEdge> edges;
  std::vector<std::vector<FaceId>> chains;  ///< The same faces.
};

/// Whether no whole sweep makes a chain's faces, since it turns a corner.
bool needs_blending(const Solid& solid, const brep::Chain& chain);

/// Takes the wanted chains off, and returns the steps that put them on again, in order.
std::vector<Finish> take_finishes(brep::Editor& editor, std::vector<FaceId> faces,
                                  const std::function<bool(const brep::Chain&)>& is_wanted);

}  // namespace trueup::history
