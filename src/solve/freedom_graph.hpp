#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "solve/constraint.hpp"

namespace trueup::solve {

/// Solvability by counting degrees of freedom (Langbein, Marshall and Martin, section 4). It never solves anything,
/// and so takes a constraint that is redundant but true for one too many.
///
/// A node is one feature of an element: its position, its direction, or its sizes. An edge is a condition, and points
/// to the node whose freedom it takes.
class FreedomGraph {
 public:
  enum Feature : std::uint8_t { position, direction, sizes, kFeatures };

  /// Distributes the constraint's equalities (Algorithm 2), and keeps them if the system stays solvable.
  bool add(const Model& model, const Constraint& constraint);

  /// The number of edges, and the way back to an earlier one.
  size_t size() const { return edges_.size(); }
  void shrink_to(size_t edges);

  int freedom_of(int element, Feature feature) const { return nodes_[kFeatures * element + feature].freedom; }
  /// What is left in the dependency sub-graph of an edge's node over that edge.
  int freedom_behind(int edge) const;

 private:
  struct Node {
    int freedom = 0;
    std::vector<int> edges;  ///< Those that point to it.
  };

  struct Edge {
    std::vector<int> nodes;
    int takes = 0;
    int target = kNone;
  };

  void grow(const Model& model);
  int direct_target(const Edge& edge) const;
  void point(int edge, int node);
  bool redistribute_for(int edge);
  std::vector<int> sub_graph(int edge) const;

  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
};

}  // namespace trueup::solve
