#pragma once

#include "geometry/mesh_repair.hpp"
#include "pipeline/body.hpp"
#include "trueup/convert.hpp"

namespace trueup {

FaceType type_of(const MeshPatch& patch, const Face& face);

/// Puts a built solid into the public terms: faces, summary, labels and notes.
Conversion describe(Body body, const RepairedMesh& input);

/// The same without labels.
Conversion describe(Body body, const RepairCounts& repairs);

/// Says so if the part is so small or so large that it was probably drawn in another unit.
void note_odd_size(double size, bool file_states_unit, Conversion& conversion);

/// Adds one more body's faces and figures, all but its STEP text. It stands `instances` times in the whole.
void append(Conversion& whole, Conversion body, double instances);

}  // namespace trueup
