#pragma once

#include "brep/solid.hpp"

namespace trueup::brep {

/// A face that breaks the edge between two others, which are its supports.
struct Blend {
  FaceId face;
  bool is_chamfer = false;
  /// A fillet's radius, or how far a chamfer lies back from the edge; 0 if that differs on its two sides.
  double size = 0;
  /// The face's own coedges along each of its supports.
  std::array<std::vector<Coedge>, 2> sides;

  bool runs_along(EdgeId edge) const;
};

/// Nothing if the face is no fillet or chamfer, or if its supports would not meet.
std::optional<Blend> blend_of(const Solid& solid, FaceId face);

/// Blends of one kind and size that run on into each other, with the patches where they meet.
struct Chain {
  std::vector<Blend> blends;
  std::vector<FaceId> patches;

  std::vector<FaceId> faces() const;
};

/// Among some faces; the smallest first.
std::vector<Chain> find_chains(const Solid& solid, std::span<const FaceId> faces);

/// Whether a blend of one chain has a face of the other for a support, and so was rolled later.
bool rests_on(const Solid& solid, const Chain& chain, const Chain& other);

}  // namespace trueup::brep
