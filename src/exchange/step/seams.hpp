#pragma once

#include <span>

#include "exchange/step/tube_arc.hpp"

namespace trueup {

/// Cuts open the faces that go round their surfaces: a primitive at its frame's x, and a spline where its ends meet.
/// A rim that has no corner there gets one. A face with a hole in the way is left to the reader. `frames` is by face.
void add_seams(Solid& solid, std::span<const Frame> frames, const TubeArcs& tube_arcs);

}  // namespace trueup
