#pragma once

#include <array>
#include <span>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup {

struct Tetrahedron {
  std::array<int, 4> corners;     ///< They turn the same way in all.
  std::array<int, 4> neighbours;  ///< Each opposite its corner; kNone at the convex hull.
};

/// The Delaunay tetrahedra, by Qhull, with ties broken by a tiny shake. None if the points span no volume.
std::vector<Tetrahedron> delaunay_tetrahedra(std::span<const Vec3> points);

}  // namespace trueup
