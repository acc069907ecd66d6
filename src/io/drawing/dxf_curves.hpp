#pragma once

#include <optional>

#include "geometry/plane_curve.hpp"
#include "io/drawing/dxf_records.hpp"

namespace trueup::drawing {

/// An entity's record, and after it those of its vertices or attributes.
using Entity = std::span<const Record>;

/// The plane in which an entity's coordinates count, where that is parallel to the drawing's.
struct Level {
  Affine placement;
  double elevation = 0;
};

struct FlatCurve {
  std::vector<Piece> pieces;  ///< As the file wrote them; at least one.
  Level level;
};

/// The object coordinate system at the height `z`. Nothing if the extrusion direction is tilted.
std::optional<Level> level_of(const Record& record, double z);

/// Nothing for an entity that is no curve, has no length, is wide or thick, or leaves the drawing's plane.
/// Throws InputError if it is malformed.
std::optional<FlatCurve> curve_of(Entity entity);

}  // namespace trueup::drawing
