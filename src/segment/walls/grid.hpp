#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "geometry/screw.hpp"
#include "geometry/surface_mesh.hpp"

namespace trueup::walls {

/// With fewer steps along its rails, a wall is meant to be faceted.
constexpr int kFewestSteps = 5;
/// The most that a rail turns in a step: that of an octagon.
constexpr double kWidestTurn = 46 * kDegree;
/// A profile that turns by more has a corner. As for prisms, twelve sides make a circle.
constexpr double kSharpTurn = 31 * kDegree;

/// A quad of a grid: from the station `link` to the next, and from `step` to the next.
struct Cell {
  int link = 0;
  int step = 0;
};

struct CoveredTriangle {
  int triangle = 0;
  Cell cell;
};

/// The points that a modeller joined to make a wall, with those that were cut away later. Each *station* of the
/// profile moves along a *rail*, in even steps.
struct Grid {
  std::function<Vec3(int station, double step)> at;
  int links = 0;
  bool closed = false;  ///< Then the stations go on, and station `links` is station 0,
  int shift = 0;        ///< so many steps further on.
  std::optional<SteppedScrew> screw;
  double steps_per_knot = 1;           ///< With which a cubic spline follows the rails.
  std::vector<CoveredTriangle> seeds;  ///< Triangles that probably lie in these cells.

  /// How often a link lies past the last, or before the first.
  int laps_to(int link) const { return static_cast<int>(std::floor(1.0 * link / links)); }
  bool winds_closely() const { return screw && screw->winds_closely(screw->axis.distance(at(0, 0))); }
};

}  // namespace trueup::walls
