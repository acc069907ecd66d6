#pragma once

#include <map>

#include "brep/solid.hpp"

namespace trueup {

/// The stretch of its tube's circle that a face on a torus needs, in angles from the outer equator.
struct TubeArc {
  double first = 0;
  double last = 0;
  std::array<bool, 2> holds_pole{};  ///< At each end: the face closes round the axis there, with no edge.
};

using TubeArcs = std::map<FaceId, TubeArc>;

/// For the faces on tori that cross their axes. Not every kernel has such a surface, so these arcs are revolved.
TubeArcs find_tube_arcs(const Solid& solid);

}  // namespace trueup
