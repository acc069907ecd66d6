#pragma once

#include <map>

#include "drawing/element.hpp"

namespace trueup::drawing {

/// The elements of a drawing and the joints between them, which move as one.
/// End 2 e is the start of element e, and 2 e + 1 its finish.
class Network {
 public:
  Network(std::vector<Element*> elements, double tolerance);

  /// Where a recognised element nearly meets others, makes them all meet in one of their end points.
  void close_gaps();

  /// Puts an element onto a line or oval for good. False, with nothing changed, if it or a neighbour cannot follow.
  bool settle(int index, const Piece& carrier);

 private:
  Vec2 point_of(int end) const;
  std::optional<Vec2> place_on(const Piece& carrier, int end) const;
  std::optional<Piece> with_ends(int index, const Vec2& from, const Vec2& to) const;
  /// `moves` holds the new places by joint.
  bool move_neighbours(int index, const std::map<int, Vec2>& moves);

  std::vector<Element*> elements_;
  std::vector<bool> settled_;              ///< On a shared curve, which it must not leave.
  double negligible_ = 0;                  ///< A distance that the arithmetic alone can make.
  std::vector<int> joint_;                 ///< For each end.
  std::vector<std::vector<int>> ends_at_;  ///< For each joint.
};

}  // namespace trueup::drawing
