#pragma once

#include <TopoDS_Shape.hxx>
#include <vector>

#include "part/cad_model.hpp"

namespace trueup {

/// The shape's edges that belong to no face.
std::vector<CadCurve> free_curves(const TopoDS_Shape& shape);

}  // namespace trueup
