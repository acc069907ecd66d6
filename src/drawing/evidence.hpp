#pragma once

#include "drawing/fit.hpp"

/// Fitting is not enough: any short stretch of a smooth curve fits an arc, and any regular polygon a circle.
namespace trueup::drawing {

/// `count` elements of a chain from `first` on, and the piece that fits them.
struct Run {
  int first = 0;
  int count = 0;
  Piece piece;
};

/// The most by which the arc bows out from the chords. Nothing if they are too coarse or uneven to stand for it.
std::optional<double> sag_of(const Arc& arc, std::span<const Element> chords, const Rules& rules);

/// Whether the run is a primitive in its own right, and not a stretch of a free-form curve.
bool stands_out(const Run& run, const Chain& chain, const Rules& rules);

}  // namespace trueup::drawing
