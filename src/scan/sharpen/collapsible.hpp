#pragma once

#include "geometry/surface_mesh.hpp"

namespace trueup::scan {

/// A labelled mesh whose edges can be collapsed, split and flipped. Each opening is capped by triangles with the label
/// kNone about a vertex of its own, so that a border is an edge between two labels like any other.
class Collapsible {
 public:
  Collapsible(SurfaceMesh mesh, std::vector<int> labels);

  const SurfaceMesh& mesh() const { return mesh_; }
  int label(int half_edge) const { return labels_[half_edge / 3]; }
  bool is_border(int half_edge) const { return label(half_edge) != label(mesh_.twins[half_edge]); }

  bool is_gone(int vertex) const { return into_[vertex] != vertex; }
  bool is_cap(int vertex) const { return vertex >= first_cap_ && vertex < end_of_caps_; }
  int apex(int half_edge) const { return mesh_.from(SurfaceMesh::previous(half_edge)); }

  /// The half-edges that leave a vertex.
  void spokes(int vertex, std::vector<int>& found) const {
    found.clear();
    int h = leaving_[vertex];
    do {
      found.push_back(h);
      h = mesh_.next_spoke(h);
    } while (h != leaving_[vertex]);
  }

  /// Whether the mesh stays a manifold. `around` are the spokes of the half-edge's start.
  bool can_collapse(int half_edge, const std::vector<int>& around) const;
  /// Moves the half-edge's start to its end.
  void collapse(int half_edge, const std::vector<int>& around);

  /// Halves an edge at a new vertex, which it returns.
  int split(int half_edge);
  /// Joins the apexes instead, unless they are joined already. The triangles must have one label.
  bool flip(int half_edge);

  struct Result {
    SurfaceMesh mesh;
    std::vector<int> labels;     ///< By triangle.
    std::vector<int> vertex_of;  ///< By vertex of the first mesh: the one that it went into, or kNone.
  };
  Result finish() const;

 private:
  void cap_openings();
  void link(int a, int b) {
    mesh_.twins[a] = b;
    mesh_.twins[b] = a;
  }

  SurfaceMesh mesh_;
  std::vector<int> labels_;
  int first_cap_;
  int end_of_caps_ = 0;
  std::vector<int> leaving_;  ///< By vertex.
  std::vector<int> into_;     ///< By vertex.
};

}  // namespace trueup::scan
