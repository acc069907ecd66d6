#pragma once

#include "trueup/mesh.hpp"

namespace trueup::test {

/// A modelled solid's tessellation, before any rounding, and its true volume.
struct ModelledPart {
  Mesh mesh;
  double volume = 0;
};

// Blocks span 40 x 30 x 10 from the origin. Shafts have radius 5 and rise 20 from it along z.

ModelledPart block();
/// Through holes of radius 2, 3 and 4.
ModelledPart drilled_plate();
/// A bore of radius 2 with a counterbore of radius 4, one of 2.5 with a 90 degree countersink, and a blind one of 3
/// with a 118 degree tip.
ModelledPart plate_with_hole_features();
/// A slot leaves two ears, and one hole of radius 2 runs through both.
ModelledPart clevis();
/// Every edge has a fillet of radius 2.
ModelledPart filleted_block();
/// A boss of radius 6 with a fillet of radius 2 at its foot.
ModelledPart block_with_boss();
/// Both ends have a chamfer of 1 x 45 degrees.
ModelledPart chamfered_shaft();
/// The flat runs down half of the length.
ModelledPart shaft_with_flat();
ModelledPart obliquely_cut_shaft();
/// The cross hole has radius 2.
ModelledPart cross_drilled_shaft();
ModelledPart shaft_with_hexagonal_socket();
/// Radius 8.
ModelledPart ball();
/// Radii 12 and 3.
ModelledPart ring();
/// A regular polygon inscribed in a shaft, which is how OpenSCAD draws one.
ModelledPart prism(int sides);
/// The flat cuts through the polygon's sides, so its vertices lie inside the circle.
ModelledPart prism_with_flat(int sides);
ModelledPart elliptic_prism();
ModelledPart block_with_free_form_top();
ModelledPart block_beside_shaft();
/// The void is a ball of radius 3.
ModelledPart block_with_void();

}  // namespace trueup::test
