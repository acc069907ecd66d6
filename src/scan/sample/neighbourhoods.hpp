#pragma once

#include <span>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup::scan {

/// Each point's nearest others, the nearest first.
struct Neighbourhoods {
  int width = 0;
  std::vector<int> found;
  std::vector<double> radii;  ///< By point: the distance to the last of them.

  std::span<const int> of(int i) const { return std::span(found).subspan(static_cast<size_t>(i) * width, width); }
};

/// The 16 nearest, or all if there are fewer. It is quickest where points that follow each other lie together.
Neighbourhoods find_neighbourhoods(std::span<const Vec3> points);

}  // namespace trueup::scan
