#pragma once

#include <span>

#include "geometry/surface_mesh.hpp"
#include "history/contour.hpp"

namespace trueup::history {

/// A circle, or a line between two parameters.
struct Guide {
  Carrier carrier;
  double first = 0;
  double last = 0;
};

/// The cells that lines and circles cut a plane into.
class Arrangement {
 public:
  /// The cell that has no bounds.
  static constexpr int kOutside = 0;

  /// Runs the way that its guide's parameter grows. Half 2i runs along link i, and half 2i + 1 against it.
  struct Link {
    int guide = 0;
    std::array<int, 2> nodes{};
    std::array<double, 2> parameters{};
    std::array<int, 2> cells{};  ///< On the left of each half.
  };

  struct Cell {
    Vec2 point;
    double width = 0;  ///< How clear of the border that point is.
    Rectangle box;
    std::vector<int> halves;
  };

  /// Points within `tolerance` are one.
  Arrangement(std::vector<Guide> guides, double tolerance);

  const std::vector<Guide>& guides() const { return guides_; }
  const std::vector<Link>& links() const { return links_; }
  const std::vector<Cell>& cells() const { return cells_; }
  const Rectangle& box() const { return box_; }

  int guide_of(int half) const { return links_[half / 2].guide; }
  int cell_of(int half) const { return links_[half / 2].cells[half % 2]; }
  int start_of(int half) const { return links_[half / 2].nodes[half % 2]; }
  /// The next one round its cell.
  int after(int half) const { return next_[half]; }
  std::span<const int> halves_from(int node) const { return fans_[node]; }
  Stroke stroke_of(int half) const;

  int locate(const Vec2& point) const;

 private:
  struct Hit {
    int half = kNone;  ///< That has the ray's start on its left.
    double distance = INFINITY;
  };

  void split_guides(double tolerance);
  void drop_loose_ends();
  void order_fans(double tolerance);
  void index_links();
  void find_cells();
  void place_point(Cell& cell) const;
  int strip_of(double across) const;
  /// Up or down, to the first link that is not spared.
  template <class Spared>
  Hit shoot(const Vec2& from, double sense, const Spared& is_spared) const;

  std::vector<Guide> guides_;
  std::vector<Vec2> nodes_;
  std::vector<Link> links_;
  std::vector<std::vector<int>> fans_;  ///< By node: the halves that leave it, anticlockwise.
  std::vector<int> next_;
  std::vector<Cell> cells_;
  Rectangle box_;
  std::array<double, 2> range_{};         ///< Of the nodes, across the rays.
  std::vector<std::vector<int>> strips_;  ///< The links in each share of that.
};

}  // namespace trueup::history
