#pragma once

#include <vector>

#include "intent/design.hpp"

namespace trueup::intent {

/// Faces that are known to be parallel.
struct Direction {
  int leader = 0;
  Vec3 axis;
  double uncertainty = 0;  ///< In radians.
  double area = 0;
  std::vector<int> faces;  ///< The largest first.
  /// Under a tolerance: the direction that it and others lean from alike, as a pyramid's sides do, by its place. The
  /// designer chose that angle, and those to other directions only follow.
  int leans_from = kNone;
};

/// The one with the most area first.
std::vector<Direction> directions_of(Design& design);

/// So many of those are important: other things are measured against them.
constexpr int kImportantDirections = 6;

/// A tolerance is a bound, and most errors stay within this share of what it allows.
constexpr double kLikelyShare = 0.25;

void propose_parallels(Design& design, Proposals& proposals);
/// Orthogonal systems, and the right angles that are in none.
void propose_right_angles(Design& design, const std::vector<Direction>& directions, Proposals& proposals);
/// Directions at even steps about an important one: in its plane as on a prism, or on a cone as on a pyramid.
void propose_symmetric_directions(Design& design, const std::vector<Direction>& directions, Proposals& proposals);
/// Directions that lean straight toward one that is square to their axis, as a post on a prism's side does.
void propose_shared_bearings(Design& design, const std::vector<Direction>& directions, Proposals& proposals);

/// The groups of three or more directions, by their places, that make one oblique angle with an axis.
std::vector<std::vector<int>> cones_about(const Direction& axis, const std::vector<Direction>& directions);

}  // namespace trueup::intent
