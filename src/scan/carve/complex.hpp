#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "geometry/box_tree.hpp"
#include "geometry/surface_mesh.hpp"
#include "geometry/vector_tools.hpp"
#include "trueup/primitives.hpp"

namespace trueup::cells {

/// A box, cut into convex cells. A surface cuts whole *rooms*, which are the cells that no surface parts yet, so any
/// choice of rooms is a closed solid whose faces all lie on surfaces.
class Complex {
 public:
  /// A convex polygon between two cells.
  struct Wall {
    std::vector<int> corners;  ///< Anticlockwise from the front.
    int back = kNone;
    int front = kNone;    ///< kNone on the box.
    int surface = kNone;  ///< kNone on the box, and within a room.
  };

  explicit Complex(const Box& box);

  /// Cuts the rooms that reach into `near` with the border of what lies behind all these planes.
  void insert(std::span<const Plane> planes, int surface, const Box& near);
  /// Gives each wall all the vertices on its sides, which its neighbours' cuts have made.
  void conform();

  const std::vector<Vec3>& vertices() const { return vertices_; }
  const std::vector<Wall>& walls() const { return walls_; }
  /// By cell, the first one of its room.
  std::vector<int> rooms() const;

 private:
  struct Cell {
    std::vector<int> walls;
    Box box;
  };

  void conform(Wall& wall) const;
  void add_between(int from, int to, std::vector<int>& corners) const;
  int side_of(int vertex, const Plane& plane) const;
  /// Whether it has vertices behind the plane, and in front.
  std::pair<bool, bool> sides_of(int cell, const Plane& plane) const;
  /// The wall keeps what lies behind. Returns the other part.
  Wall split_wall(int wall, const Plane& plane);
  /// The cell keeps what lies behind, and the new wall comes last.
  void split(int cell, const Plane& plane);
  void measure(Cell& cell) const;

  double thinnest_;
  std::vector<Vec3> vertices_;
  std::vector<Wall> walls_;
  std::vector<Cell> cells_;
  std::vector<bool> is_cut_;                        ///< By wall: it lies on the surface that is being inserted.
  std::unordered_map<std::uint64_t, int> middles_;  ///< By the edge that each has divided.
};

inline std::uint64_t edge_key(int a, int b) {
  return static_cast<std::uint64_t>(std::min(a, b)) << 32U | static_cast<std::uint64_t>(std::max(a, b));
}

}  // namespace trueup::cells
