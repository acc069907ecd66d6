#pragma once

#include <TopoDS_Shape.hxx>
#include <map>
#include <vector>

#include "part/cad_model.hpp"

namespace trueup {

/// Of solids and faces, wherever they are placed.
using ShapeColours = std::map<const TopoDS_TShape*, Colour>;

/// A body for each solid of the shape, and one for all of its other faces, sewn together.
std::vector<CadBody> mesh_bodies(const TopoDS_Shape& shape, const ShapeColours& colours);

}  // namespace trueup
