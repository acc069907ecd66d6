#pragma once

#include <vector>

#include "intent/directions.hpp"

namespace trueup::intent {

/// Something with a position: a face's plane, axis or centre, or an auxiliary point.
struct Site {
  int element = 0;
  double uncertainty = 0;
  std::vector<int> faces;
};

/// The faces that have one position along a direction: its planes, the centres, and the axes that cross it squarely.
/// Of faces that are known to be coplanar or coaxial, only the largest.
std::vector<Site> sites_along(Design& design, const std::vector<Direction>& directions, int direction);

/// The axes of a direction; of coaxial faces only the largest.
std::vector<Site> axes_of(Design& design, const Direction& direction);

inline double height_of(const Design& design, const Site& site, const Direction& direction) {
  return dot(design.model[site.element].origin - design.centre(), direction.axis);
}

/// From one site to another.
inline solve::Sum rise(const Site& from, const Site& to, const Direction& direction) {
  return sum_of(measure(solve::Quantity::along, to.element, from.element, direction.leader));
}

/// Aligned axes, and planes that are one.
void propose_shared_places(Design& design, const std::vector<Direction>& directions, Proposals& proposals);
void propose_tangencies(Design& design, Proposals& proposals);
void propose_axis_intersections(Design& design, const std::vector<Direction>& directions, Proposals& proposals);

/// Equal and partially equal positions among the faces' own, and these `points`. What holds already is left out.
void propose_equal_positions(Design& design, const std::vector<Direction>& directions, const std::vector<Site>& points,
                             Proposals& proposals);

}  // namespace trueup::intent
