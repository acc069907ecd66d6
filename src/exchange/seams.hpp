#pragma once

#include <span>

#include "brep/solid.hpp"

namespace trueup {

/// Cuts open the faces that close around their axis, where a seam at their frame's x runs from corner to
/// corner. The rest are left for the reader to cut, which may split an edge. `frames` is by face.
void add_seams(Solid& solid, std::span<const Frame> frames);

}  // namespace trueup
