#pragma once

#include <vector>

#include "part/part.hpp"
#include "part/segmentation.hpp"
#include "trueup/mesh.hpp"

namespace trueup::test {

/// A mesh with the segmentation that is known to be right.
struct LabelledMesh {
  SurfaceMesh mesh;
  Segmentation segmentation;
};

/// Welded and linked.
SurfaceMesh linked(const Mesh& mesh);

/// A patch for each surface, with the triangles whose corners lie on it, and then one spline patch for any others.
LabelledMesh labelled(const Mesh& mesh, const std::vector<Primitive>& surfaces);

/// Those of the box from the origin to `high`, facing out: low x, high x, low y, high y, low z, high z.
std::vector<Primitive> box_planes(const Vec3& high);

/// From the origin to (10, 10, 10), with each side a grid of so many cells each way.
Mesh gridded_cube(int cells);
/// That cube, blown up to a ball about the origin.
Mesh gridded_ball(double radius, int cells);

double volume_of(const SurfaceMesh& mesh);
int open_edges_of(const SurfaceMesh& mesh);
/// Vertices less edges plus triangles: 2 for a ball's skin, and 2 less for each hole through it.
int euler_characteristic_of(const SurfaceMesh& mesh);
/// Of any corner of a triangle from the primitive of its patch.
double farthest_from_surfaces(const LabelledMesh& part);

}  // namespace trueup::test
