#pragma once

#include <vector>

#include "intent/design.hpp"

namespace trueup::intent {

/// Faces that are known to be parallel.
struct Direction {
  int leader = 0;
  Vec3 axis;
  double leeway = 0;  ///< In radians.
  double area = 0;
  std::vector<int> faces;  ///< The largest first.
};

/// The one with the most area first.
std::vector<Direction> directions_of(Design& design);

/// So many of those are important: other things are measured against them.
constexpr int kImportantDirections = 6;

void propose_parallels(Design& design, Proposals& proposals);
/// Orthogonal systems, and the right angles that are in none.
void propose_right_angles(Design& design, const std::vector<Direction>& directions, Proposals& proposals);
/// Directions at even steps about an important one: in its plane as on a prism, or on a cone as on a pyramid.
void propose_symmetric_directions(Design& design, const std::vector<Direction>& directions, Proposals& proposals);

}  // namespace trueup::intent
