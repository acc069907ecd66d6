#pragma once

#include "brep/change.hpp"

namespace trueup::brep {

// Local operations, for Editor::attempt. Each changes surfaces or topology, and then recomputes what touches them.

/// Gives a face another surface of the same type, and intersects its neighbours with it again.
Operation move_surface(FaceId face, const Primitive& surface);

/// Makes a half cylinder between two parallel planes the flat end that touches it.
Operation square_off(FaceId face);

/// Extends the faces round the opening that a border edge lies on, until they meet. Once a shell has no opening left,
/// it is for the caller to mark it closed.
Operation close_opening(EdgeId border);

/// Takes faces out, and closes what they leave: a loop in one face goes, a ring between two sides becomes their common
/// edge, and the faces round any other opening are extended. Faces that then meet on one surface become one.
bool remove_faces(Editor& editor, std::vector<FaceId> faces);

/// Makes one face, the first, of two neighbours on one surface. Edges that then only continue each other are joined.
Operation merge_faces(FaceId kept, FaceId lost);

/// Makes one corner of an edge's two, where their surfaces come nearest. A face that is left with no width goes.
Operation collapse_edge(EdgeId edge);

/// Makes two corners of one, with a new edge between two of its faces that had none there.
Operation split_corner(CornerId corner, FaceId a, FaceId b);

}  // namespace trueup::brep
