#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "intent/design.hpp"

namespace trueup::intent {

/// Bits. The first three are the convexity of an edge between two faces.
enum Relation : std::uint8_t {
  kConvex = 1,
  kConcave = 2,
  kTangent = 4,
  kNeighbours = kConvex | kConcave | kTangent,
  kParallel = 8,  ///< Of normals and axes alike.
  kOrthogonal = 16,
  kConcentric = 32,
};

/// A face; or all the pieces that other features have left of one cylinder.
struct Node {
  std::vector<int> faces;
  solve::ElementType type = solve::ElementType::plane;
  bool hollow = false;  ///< A curved face with the material outside it.
  double sweep = 0;     ///< How far it goes round its axis.
  double area = 0;
  std::vector<std::pair<int, std::uint8_t>> neighbours;  ///< In rising order, with their edges' convexities.
  std::vector<int> rim;                                  ///< Of a plane: its neighbours along its outer loop.
  bool sunken = false;                                   ///< A plane whose whole rim rises from it.
};

inline bool is_plane(const Node& node) { return node.type == solve::ElementType::plane; }

/// The relations between a design's faces (Gauthier et al., section 3.1).
class RelationGraph {
 public:
  explicit RelationGraph(Design& design);

  Design& design() const { return design_; }
  int size() const { return count_of(nodes_); }
  const Node& operator[](int node) const { return nodes_[node]; }
  /// The largest of a node's faces.
  int face(int node) const { return nodes_[node].faces[0]; }
  const solve::Element& surface(int node) const { return design_.model[face(node)]; }

  std::uint8_t relations(int a, int b) const;
  /// The nodes that turn about the same axis, itself included. The walls of one hole need only nearly do so.
  const std::vector<int>& concentric_with(int node) const;
  /// The least and the greatest height of a node's points along a direction.
  std::pair<double, double> extent(int node, const Vec3& direction) const;

 private:
  std::pair<double, double> extent_of_face(int face, const Vec3& direction) const;
  bool ends_blind(int face, const Vec3& direction) const;
  std::vector<std::vector<int>> pieces_of_cylinders(std::vector<int> faces) const;
  void add_node(std::vector<int> faces);
  void link_nodes();
  void find_rim(int node);
  bool are_one_bore(int a, int b) const;
  void group_by_axis();

  Design& design_;
  std::vector<Node> nodes_;
  std::vector<int> node_of_;           ///< By face.
  std::vector<int> axial_element_of_;  ///< By node: the one that stands for all that are concentric with it.
  std::map<int, std::vector<int>> by_axial_element_;
};

/// A cylinder that goes farther round than this is a bore or a boss, and no fillet or end of a slot.
constexpr double kMostlyRound = 200 * kDegree;

/// Made and measured features stray by up to this share of their sizes; those of the paper's Figure 14 do by 6%.
constexpr double kInaccuracy = 0.08;

}  // namespace trueup::intent
