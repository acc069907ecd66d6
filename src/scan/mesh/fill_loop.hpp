#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup::scan {

using Triangle = std::array<int, 3>;

/// The vertices that a hole's triangles are made of.
struct Hole {
  std::span<const Vec3> points;
  std::function<Vec3(int)> normal;      ///< Out of the material.
  std::function<bool(int, int)> joins;  ///< Makes an edge, unless there is one.
};

/// Cuts ears off a hole, the shortest cut first, while one is no longer than `longest`. The loop runs anticlockwise
/// about the hole. Returns what is left of it.
std::vector<int> fill_loop(std::vector<int> loop, const Hole& hole, double longest, std::vector<Triangle>& triangles);

}  // namespace trueup::scan
