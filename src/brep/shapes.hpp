#pragma once

#include <atomic>

#include "brep/outline.hpp"

namespace trueup::brep {

/// In millimetres: readers of STEP take points this near for one, whatever the file declares.
constexpr double kReadersResolution = 1e-7;

/// An angle, or a share of the size, that only rounding accounts for.
constexpr double kExact = 1e-10;

/// A line of a face's chart. Faces can cross where neither has an edge, and these find that.
struct Probe {
  Vec2 from;
  Vec2 to;
  Span span;
};

struct FaceShape {
  Outline outline;
  Box box;
  std::vector<Probe> probes;
  std::optional<Fold> fold;  ///< Where its surface turns over, within the rectangle about its loops.
  double gap = 0;            ///< The widest of its edges'.
};

struct EdgeShape {
  Trace trace;
  std::array<double, 2> gaps{};  ///< From its left face and its right one.
  std::array<bool, 2> is_in_loop{};

  double gap() const { return std::max({gaps[0], gaps[1], kReadersResolution}); }
};

struct CornerShape {
  std::vector<EdgeId> edges;
  double gap = 0;         ///< From its edges' ends and its faces, and no less than its edges'.
  bool is_exact = false;  ///< All of those are no more than rounding.
};

/// What a check has worked out about a solid, by id.
struct Shapes {
  const Solid& solid;
  std::vector<std::optional<FaceShape>> faces;
  std::vector<EdgeShape> edges;
  std::vector<CornerShape> corners;
  mutable std::atomic<std::int64_t> work;  ///< So far, in evaluations of a primitive.

  const FaceShape& operator[](FaceId id) const { return *faces[id.index]; }
  const EdgeShape& operator[](EdgeId id) const { return edges[id.index]; }
  const CornerShape& operator[](CornerId id) const { return corners[id.index]; }
};

/// Its edges must have their traces.
FaceShape shape_of(const Shapes& shapes, FaceId id, const Vec3& origin);

}  // namespace trueup::brep
