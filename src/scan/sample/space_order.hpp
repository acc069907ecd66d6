#pragma once

#include <span>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup::scan {

struct Gathered {
  std::vector<Vec3> means;
  std::vector<int> mean_of_point;  ///< kNone for a point that is not finite.
};

/// The points along a Morton curve, so that neighbours lie close in memory and the input's order does not matter.
/// Those in one cell of a grid become their mean. The cells only join doubles, unless there are more than `most`.
Gathered gather_in_cells(std::span<const Vec3> points, int most);

}  // namespace trueup::scan
