#pragma once

#include <NCollection_DataMap.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS_Shape.hxx>
#include <vector>

#include "model/cad_model.hpp"

namespace trueup {

/// Of solids and faces.
using ShapeColours = NCollection_DataMap<TopoDS_Shape, Colour, TopTools_ShapeMapHasher>;

/// A body for each solid of the shape, and one for all of its other faces, sewn together.
std::vector<CadBody> mesh_bodies(const TopoDS_Shape& shape, ShapeColours colours);

}  // namespace trueup
