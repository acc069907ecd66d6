#pragma once

#include <span>
#include <vector>

#include "brep/solid.hpp"

namespace trueup {

/// A frame for each face's primitive, by face. A reader cuts a closed face open at its frame's x, so the x
/// avoids holes and passes through corners, and the poles of a sphere avoid its edges.
/// Closed circles and ellipses are made to start there too, so that they stay in one piece.
/// The faces to be `turned` get another x, which keeps clear of corners.
std::vector<Frame> place_faces(Solid& solid, std::span<const FaceId> turned);

}  // namespace trueup
