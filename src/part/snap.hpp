#pragma once

#include "part/part.hpp"
#include "part/segmentation.hpp"

namespace trueup {

/// Puts the vertices of a scan's mesh on their patches' primitives: those of a border on the edge, and corners where
/// the edges end. A border whose surfaces do not meet near it stays between them.
void snap_to_surfaces(SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision);

/// The same for borders that are as ragged as the samples. A corner of four faces shows there as two corners of three;
/// these, and the border between them, come to lie on the very same point.
void sharpen(SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision);

/// Whether two faces of a scan are tangent along the border that passes through a point.
bool are_tangent_at(const Primitive& a, const Primitive& b, const Vec3& point, const Precision& precision);

}  // namespace trueup
