#pragma once

#include <vector>

#include "geometry/repair/draft.hpp"

namespace trueup::scan {

/// The vertices about one gap, in the order in which the mesh's triangles run along them.
using Rim = std::vector<int>;

/// The open edges of a manifold mesh, at which triangles are added.
class Front {
 public:
  explicit Front(repair::Draft& draft);

  const repair::Draft& mesh() const { return draft_; }
  const Vec3& at(int vertex) const { return draft_.vertices[vertex]; }
  bool is_open(int vertex) const { return leaving_[vertex] != kNone; }
  int after(int vertex) const { return draft_.to(leaving_[vertex]); }
  int before(int vertex) const { return draft_.from(arriving_[vertex]); }
  /// Of the triangles at an open vertex.
  Vec3 normal(int vertex) const;
  bool are_joined(int open_vertex, int other) const;

  std::vector<Rim> rims() const;
  std::vector<Vec3> points_of(const Rim& rim) const;
  /// Of a patch that would close the rim: its area times its normal.
  Vec3 area_vector(const Rim& rim) const;

  /// Closes a vertex by a triangle with its two neighbours, unless the mesh would be no manifold.
  bool cut_ear(int vertex);
  /// Puts a triangle on the edge after a vertex, and returns its tip.
  int sprout(int vertex, const Vec3& tip);
  /// Makes one rim of two, by two triangles between the edges after these vertices.
  void join(int one, int other);
  /// Adds triangles that close a whole rim. They may use the vertices in `added`, which follow the mesh's.
  void fill(const Rim& rim, std::span<const std::array<int, 3>> triangles, std::span<const Vec3> added);

 private:
  /// Returns its first half-edge.
  int add(const std::array<int, 3>& triangle);
  void open(int half_edge);

  repair::Draft& draft_;
  std::vector<int> leaving_;   ///< By vertex: the open half-edge from it, or kNone.
  std::vector<int> arriving_;  ///< Likewise to it.
};

}  // namespace trueup::scan
