#pragma once

#include <span>
#include <vector>

#include "geometry/surface_mesh.hpp"

namespace trueup::repair {

/// A mesh's half-edges, grouped by the two vertices that they join. It needs no twins.
class EdgeTable {
 public:
  explicit EdgeTable(const SurfaceMesh& mesh);

  int size() const { return static_cast<int>(starts_.size()) - 1; }

  /// The half-edges along one edge, in either direction, in rising order.
  std::span<const int> operator[](int edge) const {
    return std::span(half_edges_).subspan(starts_[edge], starts_[edge + 1] - starts_[edge]);
  }

  /// Whether every edge has exactly two triangles.
  bool regular() const;

  /// The half-edges that are alone on their edge.
  std::vector<int> borders() const;

 private:
  std::vector<int> half_edges_;
  std::vector<int> starts_;
};

}  // namespace trueup::repair
