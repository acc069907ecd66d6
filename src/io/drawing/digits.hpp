#pragma once

#include <map>

#include "geometry/plane_curve.hpp"

namespace trueup::drawing {

/// Finds how finely a file printed its curves. Corners of plain polygons do not count: their round numbers are meant.
class Digits {
 public:
  /// Takes pieces as the file wrote them, and the map that places them in the drawing.
  void add(std::span<const Piece> pieces, const Affine& placement);

  /// The most that printing has moved a coordinate, in the drawing's unit.
  double rounding() const;

 private:
  std::map<float, std::vector<Vec3>> points_by_scale_;
  double coarsest_ = 0;  ///< Of a single curve.
  Piece before_;
  int gentle_turns_ = 0;
};

}  // namespace trueup::drawing
