#pragma once

#include <utility>
#include <vector>

#include "geometry/box_tree.hpp"
#include "part/deviation.hpp"

namespace trueup {

/// How far another tessellation of the same face may lie from this one.
inline double between_tessellations(const Precision& precision) { return 2 * (precision.sag + precision.loose); }

/// Finds the triangle that a place in a user's file stands for. The mesh must outlive it.
class TriangleFinder {
 public:
  /// A place may lie as far as `reach` from the mesh.
  TriangleFinder(const SurfaceMesh& mesh, double reach) : mesh_(mesh), reach_(reach), tree_(boxes()) {}

  /// The label of the nearest triangle, and the least of several as near. `none` if all are out of reach.
  template <class Label>
  Label label_at(const Vec3& place, const std::vector<Label>& labels, Label none) const {
    std::pair best{reach_, none};
    tree_.search([&](const Box& box) { return box.contains(place); },
                 [&](int t) {
                   best = std::min(best, {distance_to_triangle(place, mesh_.corners(t)), labels[t]});
                 });
    return best.second;
  }

 private:
  std::vector<Box> boxes() const {
    std::vector<Box> all(mesh_.triangles.size());
    for (int t = 0; t < count_of(all); ++t) {
      for (const Vec3& corner : mesh_.corners(t)) all[t].add(corner);
      all[t] = all[t].grown(reach_);
    }
    return all;
  }

  const SurfaceMesh& mesh_;
  double reach_;
  BoxTree tree_;
};

}  // namespace trueup
