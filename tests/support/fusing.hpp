#pragma once

#include <functional>

#include "trueup/mesh.hpp"
#include "trueup/primitives.hpp"

namespace trueup::test {

/// A scanner whose software has merged and smoothed many views.
struct Fusion {
  double spacing = 0.25;
  int smoothing = 2;  ///< Passes, each of which rounds the edges more.
  double noise = 0.004;
  double warp = 0.015;  ///< The rms of a bend that is as long as the part.
  unsigned seed = 1;
};

/// What it makes of a closed mesh.
Mesh fused(const Mesh& part, const Fusion& fusion);

/// Without the triangles whose centres it does not see.
Mesh without(const Mesh& mesh, const std::function<bool(const Vec3&)>& is_unseen);

/// A scan that stands on a plane, whose normal points up: its underside is gone, and the table shows about it.
Mesh on_table(const Mesh& scan, const Plane& table, const Fusion& fusion);

}  // namespace trueup::test
