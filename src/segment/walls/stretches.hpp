#pragma once

#include "segment/walls/grid.hpp"

namespace trueup::walls {

/// The stations that one smooth curve of a profile passes through; two for a line. On a closed profile they may count
/// on past the last.
struct Stretch {
  std::vector<int> stations;
  bool halved = false;  ///< It is half of a curve that closes with no corner.
};

/// Cuts a profile at its corners, and where a line meets a curve. It is judged at each of these steps. One that has
/// no corner is halved at stations whose rails are edges of the mesh, as `has_rail` tells.
std::vector<Stretch> find_stretches(const Grid& grid, std::span<const int> steps, const std::vector<bool>& has_rail,
                                    double tolerance);

/// Whether these stations are equally far from a screw's axis.
bool share_radius(const Grid& grid, std::span<const int> stations, double tolerance);

}  // namespace trueup::walls
