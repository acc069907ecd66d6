#include "support/modelling.hpp"

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <numbers>

#include "exchange/occt/shape_collections.hpp"

namespace trueup::test {
namespace {

constexpr double kVolumePrecision = 1e-9;

void append_triangles(const TopoDS_Face& face, Mesh& mesh) {
  TopLoc_Location location;
  const auto& triangulation = BRep_Tool::Triangulation(face, location);
  if (triangulation.IsNull()) return;
  const int offset = static_cast<int>(mesh.vertices.size()) - 1;  // OpenCASCADE counts from 1.
  for (int node = 1; node <= triangulation->NbNodes(); ++node) {
    const gp_Pnt point = triangulation->Node(node).Transformed(location);
    mesh.vertices.push_back({point.X(), point.Y(), point.Z()});
  }
  for (int index = 1; index <= triangulation->NbTriangles(); ++index) {
    const Poly_Triangle& nodes = triangulation->Triangle(index);
    std::array triangle = {offset + nodes(1), offset + nodes(2), offset + nodes(3)};
    if (face.Orientation() == TopAbs_REVERSED) std::swap(triangle[1], triangle[2]);
    mesh.triangles.push_back(triangle);
  }
}

}  // namespace

TopoDS_Shape box(const gp_Pnt& low, const gp_Pnt& high) { return BRepPrimAPI_MakeBox(low, high).Shape(); }

TopoDS_Shape cylinder(const gp_Ax2& base, double radius, double height) {
  return BRepPrimAPI_MakeCylinder(base, radius, height).Shape();
}

TopoDS_Shape cone(const gp_Ax2& base, double base_radius, double top_radius, double height) {
  return BRepPrimAPI_MakeCone(base, base_radius, top_radius, height).Shape();
}

TopoDS_Shape regular_prism(const gp_Pnt& base, int sides, double radius, double height) {
  BRepBuilderAPI_MakePolygon outline;
  for (int corner = 0; corner < sides; ++corner) {
    const double turn = 2 * std::numbers::pi * corner / sides;
    outline.Add(base.Translated({radius * std::cos(turn), radius * std::sin(turn), 0}));
  }
  outline.Close();
  return extrude(BRepBuilderAPI_MakeFace(outline.Wire()).Face(), height);
}

TopoDS_Shape extrude(const TopoDS_Shape& face, double height) {
  return BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, height)).Shape();
}

TopoDS_Shape posed(const TopoDS_Shape& shape, const Vec3& axis, double angle, const Vec3& shift) {
  gp_Trsf motion;
  motion.SetRotation(gp_Ax1(gp::Origin(), gp_Dir(axis.x, axis.y, axis.z)), angle);
  motion.SetTranslationPart(gp_Vec(shift.x, shift.y, shift.z));
  return BRepBuilderAPI_Transform(shape, motion, true).Shape();
}

TopoDS_Shape trimmed(const TopoDS_Shape& shape, const Vec3& point, const Vec3& normal) {
  constexpr double kFar = 1000;
  return cut(shape, {cylinder({gp_Pnt(point.x, point.y, point.z), gp_Dir(normal.x, normal.y, normal.z)}, kFar, kFar)});
}

TopoDS_Shape cut_all(const TopoDS_Shape& shape, const std::vector<TopoDS_Shape>& tools) {
  ShapeList arguments;
  ShapeList cutters;
  arguments.Append(shape);
  for (const TopoDS_Shape& tool : tools) cutters.Append(tool);
  BRepAlgoAPI_Cut operation;
  operation.SetArguments(arguments);
  operation.SetTools(cutters);
  operation.Build();
  return operation.Shape();
}

TopoDS_Shape cut(TopoDS_Shape shape, std::initializer_list<TopoDS_Shape> tools) {
  for (const TopoDS_Shape& tool : tools) shape = BRepAlgoAPI_Cut(shape, tool).Shape();
  return shape;
}

TopoDS_Shape fuse(TopoDS_Shape shape, std::initializer_list<TopoDS_Shape> others) {
  for (const TopoDS_Shape& other : others) shape = BRepAlgoAPI_Fuse(shape, other).Shape();
  return shape;
}

ModelledPart tessellate(const TopoDS_Shape& shape, double sag, double chord_angle) {
  GProp_GProps properties;
  BRepGProp::VolumeProperties(shape, properties, kVolumePrecision);
  const BRepMesh_IncrementalMesh tessellation(shape, sag, false, chord_angle);
  return {triangles_of(shape), properties.Mass()};
}

Mesh triangles_of(const TopoDS_Shape& shape) {
  Mesh mesh;
  for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
    append_triangles(TopoDS::Face(faces.Current()), mesh);
  }
  return mesh;
}

}  // namespace trueup::test
