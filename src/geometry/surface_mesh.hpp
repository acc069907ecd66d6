#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup {

constexpr int kNone = -1;

/// A welded, oriented, manifold triangle mesh. Half-edge 3t + k runs from corner k of triangle t to
/// corner k + 1. The triangles around each vertex form one fan.
struct SurfaceMesh {
  /// A connected set of triangles, whose normals point out of the material.
  struct Shell {
    bool closed = false;
    int void_of = kNone;  ///< For a void, the shell that encloses it.
  };

  std::vector<Vec3> vertices;
  std::vector<std::array<int, 3>> triangles;
  std::vector<int> twins;     ///< By half-edge; kNone on a border.
  std::vector<int> shell_of;  ///< By triangle.
  std::vector<Shell> shells;
  bool moved = false;  ///< Its vertices have followed surfaces that changed, so triangles may be folded over.

  int triangle_count() const { return static_cast<int>(triangles.size()); }
  int vertex_count() const { return static_cast<int>(vertices.size()); }

  /// A shell itself, or the one that it is a void of.
  int body_of(int shell) const { return shells[shell].void_of == kNone ? shell : shells[shell].void_of; }

  static int triangle_of(int half_edge) { return half_edge / 3; }
  static int next(int half_edge) { return half_edge % 3 == 2 ? half_edge - 2 : half_edge + 1; }
  static int previous(int half_edge) { return half_edge % 3 == 0 ? half_edge + 2 : half_edge - 1; }
  int from(int half_edge) const { return triangles[half_edge / 3][half_edge % 3]; }
  int to(int half_edge) const { return from(next(half_edge)); }

  /// The next half-edge that leaves the same vertex, or kNone at a border.
  int next_spoke(int half_edge) const { return twins[previous(half_edge)]; }

  /// The triangle on the other side of a half-edge, or kNone.
  int across(int half_edge) const { return twins[half_edge] == kNone ? kNone : twins[half_edge] / 3; }

  std::array<Vec3, 3> corners(int triangle) const {
    const auto& [a, b, c] = triangles[triangle];
    return {vertices[a], vertices[b], vertices[c]};
  }

  double longest_edge(int triangle) const {
    const auto [a, b, c] = corners(triangle);
    return std::max({norm(b - a), norm(c - b), norm(a - c)});
  }

  /// The distinct vertices of some triangles, rising.
  std::vector<int> vertices_of(std::span<const int> some) const;
  std::vector<Vec3> points_of(std::span<const int> some) const;

  /// The triangle's normal times its area.
  Vec3 area_vector(int triangle) const {
    const auto [a, b, c] = corners(triangle);
    return 0.5 * cross(b - a, c - a);
  }
};

}  // namespace trueup
