#pragma once

#include <optional>
#include <span>

#include "geometry/surface_mesh.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

/// A share of the part's size: the fillet that a scanner puts at its foot, which goes with the table.
constexpr double kFoot = 0.005;

/// What a scanned part stood on.
struct Tabletop {
  Plane plane;        ///< Its normal points at the part.
  double height = 0;  ///< Up to which points belong to it: its noise, and the fillet that a scanner puts at the foot.

  bool holds(const Vec3& point) const { return dot(point - plane.origin, plane.axis) < height; }
};

/// A table is a large plane with nothing beneath it, which reaches beyond the rest on most sides. A part's own
/// underside is none, since the rest of the part lies above it.
std::optional<Tabletop> find_table(std::span<const Vec3> points);

/// A closed mesh has none.
std::optional<Tabletop> find_table(const SurfaceMesh& mesh);

}  // namespace trueup
