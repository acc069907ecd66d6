#pragma once

#include <array>
#include <vector>

#include "geometry/surface_mesh.hpp"

namespace trueup::repair {

/// A mesh under repair. SurfaceMesh's promises hold only once the step that makes each has run.
struct Draft : SurfaceMesh {
  /// Where a triangle came from.
  struct Origin {
    int input = kNone;  ///< kNone for a triangle that repair added.
    bool flipped = false;
  };
  std::vector<Origin> origins;  ///< By triangle.

  int half_edge_count() const { return 3 * triangle_count(); }
  int apex(int half_edge) const { return from(previous(half_edge)); }
  Vec3 edge_vector(int half_edge) const { return vertices[to(half_edge)] - vertices[from(half_edge)]; }

  /// Makes twins of two half-edges, either of which may be kNone.
  void link(int a, int b) {
    if (a != kNone) twins[a] = b;
    if (b != kNone) twins[b] = a;
  }

  /// Appends a triangle, without a place in `twins`.
  void add(const std::array<int, 3>& triangle, Origin origin) {
    triangles.push_back(triangle);
    origins.push_back(origin);
  }

  /// Marks a triangle for `compact`.
  void drop(int triangle) { triangles[triangle] = {kNone, kNone, kNone}; }
  bool dropped(int triangle) const { return triangles[triangle][0] == kNone; }

  /// Turns a triangle over and keeps its neighbours.
  void reverse(int triangle);

  /// Removes the triangles that were dropped or repeat a vertex, and keeps the order of the rest.
  void compact();

  /// Six times the signed volume between a triangle and a point.
  double cone_volume(int triangle, const Vec3& tip) const {
    const auto [a, b, c] = corners(triangle);
    return dot(a - tip, cross(b - a, c - a));
  }

  /// The half-edges that leave `from(half_edge)` in the same fan. On a border the first one has no twin.
  void fan(int half_edge, std::vector<int>& spokes) const;
};

}  // namespace trueup::repair
