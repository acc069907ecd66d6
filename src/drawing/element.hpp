#pragma once

#include <optional>
#include <span>
#include <vector>

#include "geometry/plane_curve.hpp"

namespace trueup::drawing {

/// A point of the input.
struct Sample {
  Vec2 point;
  double allowance = 0;  ///< How far the result may pass from it.
  bool exact = true;     ///< False between the points at which a Bézier meets the conic that it stands for.
};

/// A piece of the result, with the input that it answers for.
struct Element {
  Piece piece;
  std::vector<Sample> samples;  ///< In order, from end to end.
  std::vector<int> paths;       ///< Those that it came from.
  double sag = 0;               ///< Of the chords that it replaced.
  bool changed = false;
};

/// Elements that follow on from each other.
struct Chain {
  std::vector<Element> elements;
  bool closed = false;
};

/// In the drawing's unit.
struct Rules {
  double tolerance = 0;
  bool tolerance_is_given = false;
  int min_sides = 0;
  bool ellipses = true;  ///< Whether the output can hold them.
};

Element element_of(const Piece& piece, int path, const Rules& rules);

/// The tolerance that the coordinates' rounding and the drawing's size call for.
double estimate_tolerance(std::span<const Path> paths, double rounding);

}  // namespace trueup::drawing
