#pragma once

#include <vector>

#include "geometry/surface_mesh.hpp"
#include "geometry/vector_tools.hpp"
#include "trueup/primitives.hpp"

namespace trueup::cells {

/// A scan's triangles, each taken for a point with a normal and a weight.
struct OrientedPoints {
  explicit OrientedPoints(const SurfaceMesh& of);

  const SurfaceMesh& mesh;
  std::vector<Vec3> centres;
  std::vector<Vec3> normals;
  std::vector<double> areas;
  double area = 0;

  int count() const { return count_of(centres); }
};

/// In lengths.
struct Scales {
  double size = 0;
  double reach = 0;   ///< How far the scan may lie from a face.
  double detail = 0;  ///< Narrower faces count only if they are square to the part's frame.
};

/// A plane, a cylinder or a cone, and a piece of the scan that lies on it.
struct Shape {
  Primitive surface;
  double sense = 1;  ///< -1 where the surface's normal points into the material.
  std::vector<int> triangles;
  int same_as = 0;           ///< The first shape with this very surface.
  bool is_inferred = false;  ///< Others like it vouch for it, though the scan hardly shows it.
};

/// The directions that most of the scan is along or square to.
Frame main_frame(const OrientedPoints& oriented);

/// The largest first. Axes lie along the frame, and nothing is flat or turned by less than the reach could explain.
std::vector<Shape> find_shapes(const OrientedPoints& oriented, const Frame& frame, const Scales& scales);

}  // namespace trueup::cells
