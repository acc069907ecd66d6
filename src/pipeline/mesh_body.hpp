#pragma once

#include "pipeline/body.hpp"
#include "pipeline/task.hpp"
#include "segment/tolerances.hpp"

namespace trueup {

struct MeshBody {
  ErrorModel errors;
  Tolerances tolerances;
  Body body;
};

/// Segments a tessellation and makes its body. If that has twisted or lofted walls and faces fail, it is also made
/// without such walls, and the better solid is kept.
MeshBody make_mesh_body(const SurfaceMesh& mesh, double rounding, const Task& task);

}  // namespace trueup
