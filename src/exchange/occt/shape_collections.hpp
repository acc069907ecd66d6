#pragma once

#include <NCollection_DataMap.hxx>
#include <NCollection_IndexedDataMap.hxx>
#include <NCollection_IndexedMap.hxx>
#include <NCollection_List.hxx>
#include <NCollection_Map.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS_Shape.hxx>

namespace trueup {

// OpenCASCADE 8 gave up its own names for these.
using ShapeList = NCollection_List<TopoDS_Shape>;
using ShapeSet = NCollection_Map<TopoDS_Shape, TopTools_ShapeMapHasher>;
using IndexedShapes = NCollection_IndexedMap<TopoDS_Shape, TopTools_ShapeMapHasher>;
using NumberByShape = NCollection_DataMap<TopoDS_Shape, int, TopTools_ShapeMapHasher>;
using ShapesByShape = NCollection_IndexedDataMap<TopoDS_Shape, ShapeList, TopTools_ShapeMapHasher>;

}  // namespace trueup
