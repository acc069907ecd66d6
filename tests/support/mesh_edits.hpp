#pragma once

#include <string>

#include "trueup/mesh.hpp"

namespace trueup::test {

/// As a binary STL stores it.
Mesh in_float32(Mesh mesh);
/// As a text file with this many significant digits stores it.
Mesh in_digits(Mesh mesh, int digits);

/// As a file printed with this step stores it.
Mesh on_grid(Mesh mesh, double step);
/// A share of the points moved by up to `reach` along each axis, as an editor may leave them. Their copies stay alike.
Mesh nudged(Mesh mesh, double share, double reach, unsigned seed);

/// Both in one, with nothing joined.
Mesh together(Mesh mesh, const Mesh& other);
/// Turned about the origin, then shifted.
Mesh posed(Mesh mesh, const Vec3& axis, double angle, const Vec3& shift);
Mesh scaled(Mesh mesh, double factor);
/// The same triangles in another order, each starting at another corner.
Mesh shuffled(Mesh mesh, unsigned seed);
/// Without the triangles that lie wholly at the greatest height.
Mesh without_top(Mesh mesh);

/// The text of an STL file with the precision of float32.
std::string stl_text_of(const Mesh& mesh);

}  // namespace trueup::test
