#pragma once

#include "geometry/surface_mesh.hpp"

namespace trueup::walls {

/// One fan gives the rings' normal only roughly: a spoke is level if it rises by less than this share of a step.
constexpr double kLevel = 0.2;

/// A level loop of edges, with a row of triangles one step high above it, on its left.
struct Ring {
  std::vector<int> leaving;  ///< A half-edge from each vertex.
  std::vector<Vec3> points;
  bool closed = false;  ///< Else these are the vertices up to where it breaks off.
};

/// Through the start of a half-edge.
Ring ring_through(const SurfaceMesh& mesh, int half_edge, const Vec3& up, double rise);

}  // namespace trueup::walls
