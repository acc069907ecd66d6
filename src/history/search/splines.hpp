#pragma once

#include "history/search/target.hpp"

namespace trueup::history {

using Polyline = std::vector<Vec2>;

/// The curves that a motion sweeps a free-form face with, within its allowance; none if it does not.
std::vector<Polyline> splines_of(const Target& target, FaceId face, const Motion& motion);

/// As few of a polyline's points as keep it within `slack`.
Polyline thinned(std::span<const Vec2> points, double slack);

}  // namespace trueup::history
