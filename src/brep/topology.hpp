#pragma once

#include "brep/change.hpp"

namespace trueup::brep {

// The changes of topology that operations are made of. They leave curves as mere guides, for `recompute`.

/// The coedges that leave a corner, in order. Each one's face lies between it and the next. Empty on a border.
std::vector<Coedge> fan_at(const Change& change, CornerId corner);

/// Takes an edge out and makes its corners one, which it returns. That is erased too if it is left with no edge.
CornerId contract_edge(Change& change, EdgeId id);

/// Gives the coedges after `fan[first]`, up to `fan[last]`, a new corner, and joins it to the old one by an edge
/// between those two's faces. Returns the new corner.
CornerId detach_from_fan(Change& change, std::span<const Coedge> fan, int first, int last, const Vec3& position);

/// Makes one edge of the two at a corner that has no more. False if it has.
bool dissolve_corner(Change& change, CornerId corner);

/// Gives one face the other's loops, and takes out the edges between them. The two may be one. Returns
/// those edges' corners.
std::vector<CornerId> join_loops(Change& change, FaceId kept, FaceId lost);

/// The same, and corners that are left with two edges or none go.
void unite_faces(Change& change, FaceId kept, FaceId lost);

/// Takes out a face of two edges, whose neighbours then share the first. False if it has more.
bool zip_face(Change& change, FaceId id);

/// At the corner between two coedges of a face, lays the `shorter` along the start of the `longer`, so that the faces
/// across them share it.
void zip_tip(Change& change, const Coedge& shorter, const Coedge& longer);

/// The side of an edge on which a coedge runs.
FaceId& side_of(Change& change, const Coedge& coedge);

/// A curve through points, to stand for an edge until it is computed again.
Curve guide_through(std::span<const Vec3> points);

}  // namespace trueup::brep
