#pragma once

#include "brep/change.hpp"
#include "geometry/meet.hpp"

namespace trueup::brep {

/// Lets the surfaces and the topology determine all that a change has touched. A corner goes to the common point of
/// its surfaces that is nearest to where it was, and is split if they have none. An edge that turns round is collapsed,
/// and its corner split the other way. Edges then get their curves. False if some corner finds no place.
bool recompute(Change& change);

/// Only the last step, for corners that are where they should be.
void recompute_edges(Change& change);

/// Where a corner's surfaces meet, near a point.
Meeting meeting_at(const Change& change, CornerId corner, const Vec3& start);

/// Whether two faces lie on one surface, with the material on the same side, as seen at some points.
bool are_on_one_surface(const Solid& solid, FaceId a, FaceId b);

}  // namespace trueup::brep
