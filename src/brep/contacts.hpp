#pragma once

#include "brep/fault.hpp"
#include "brep/shapes.hpp"

namespace trueup::brep {

// Each finds the worst place at which two things meet, other than where the topology says that they do. Spans
// propose places, and the true curves and surfaces confirm them.

/// Things within so many times their gaps of each other are a near miss.
constexpr double kNearMiss = 2;

/// With their corners. The two may be one edge.
std::optional<Fault> find_contact(const Shapes& shapes, EdgeId a, EdgeId b);
/// An edge or its corners, with the inside of a face that it does not bound.
std::optional<Fault> find_contact(const Shapes& shapes, EdgeId edge, FaceId face);
/// The inside of a curved face with that of another.
std::optional<Fault> find_contact(const Shapes& shapes, FaceId curved, FaceId face);

/// How often a straight span passes out through a face, less how often in.
int count_exits(const Shapes& shapes, const Span& ray, FaceId face);

/// Keeps the worse of two.
inline void keep_worse(std::optional<Fault>& worst, const Fault& fault) {
  if (!worst || fault.kind < worst->kind) worst = fault;
}

}  // namespace trueup::brep
