#pragma once

#include <functional>

#include "scan/gaps/front.hpp"
#include "trueup/primitives.hpp"

namespace trueup::scan {

/// A surface that is to be extended into one gap.
struct Extension {
  int label = kNone;
  Primitive surface;
  double sense = 1;  ///< -1 if the surface's normal points into the material.
  /// Whether it may go on from the first point to the second.
  std::function<bool(const Vec3&, const Vec3&)> may_step;
};

/// Lays even triangles on the surfaces, row by row, until they may not go on or come near another row: Hartmann's
/// marching method. That leaves slits. `extension_at` is by vertex, with kNone where nothing is to grow. The new
/// vertices' labels are appended to `labels`.
void advance(Front& front, std::span<const Extension> extensions, std::vector<int> extension_at, double spacing,
             std::vector<int>& labels);

}  // namespace trueup::scan
