#pragma once

#include "geometry/mesh_repair.hpp"
#include "part/cad_model.hpp"
#include "part/part.hpp"
#include "part/segmentation.hpp"

namespace trueup {

struct SegmentedBody {
  Segmentation segmentation;
  Precision precision;
};

/// Recognises the primitives behind a body's faces, and joins the neighbours that lie on one. The other
/// faces keep their own surfaces. `input` is the body's mesh, repaired.
SegmentedBody segment_patches(const CadBody& body, const RepairedMesh& input, double size,
                              std::optional<double> tolerance);

}  // namespace trueup
