#pragma once

#include "io/drawing/document.hpp"

namespace trueup::drawing {

/// Pieces that are written as one entity: a lone line or arc, Béziers of one degree, or lines and circular arcs.
struct Stroke {
  std::vector<Piece> pieces;
  std::vector<int> paths;  ///< Those that it replaces; at least one.
};

/// The records of the entity, without handle and owner. An ellipse in a file that is not `modern` becomes a polyline
/// within `tolerance`.
std::vector<Record> records_of(const Stroke& stroke, const Style& style, bool modern, double tolerance);

}  // namespace trueup::drawing
