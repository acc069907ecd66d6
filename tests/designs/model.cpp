#include "designs/model.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepOffsetAPI_DraftAngle.hxx>
#include <BRepOffsetAPI_MakeThickSolid.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <ChFi3d.hxx>
#include <ElCLib.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Circ.hxx>
#include <gp_Pln.hxx>

#include "exchange/occt/shape_collections.hpp"
#include "support/modelling.hpp"

namespace trueup::designs {
namespace {

using Places = std::span<const Frame>;

constexpr double kNear = 1e-4;  // Millimetres.

gp_Pnt point_of(const Vec3& v) { return {v.x, v.y, v.z}; }
gp_Dir direction_of(const Vec3& v) { return {v.x, v.y, v.z}; }
gp_Ax3 axes_of(const Frame& frame) { return {point_of(frame.origin), direction_of(frame.z), direction_of(frame.x)}; }

TopoDS_Shape result_of(BRepBuilderAPI_MakeShape& operation) {
  operation.Build();
  if (!operation.IsDone()) throw Unbuildable("a step failed");
  return operation.Shape();
}

TopoDS_Face face_of(const Outline& outline, const Frame& plane) {
  const auto lifted = [&](const Vec2& point) { return point_of(plane.global({point.x, point.y, 0})); };
  BRepBuilderAPI_MakeWire wire;
  for (size_t i = 0; i < outline.size(); ++i) {
    const Stroke& stroke = outline[i];
    const gp_Pnt from = lifted(stroke.from);
    if (stroke.sweep == 0) {
      wire.Add(BRepBuilderAPI_MakeEdge(from, lifted(outline[(i + 1) % outline.size()].from)));
    } else {
      // OpenCASCADE turns an arc into a torus only if its circle starts at the point farthest from the axis.
      const gp_Ax2 axes(lifted(stroke.centre), direction_of(stroke.sweep * plane.z), direction_of(plane.x));
      const gp_Circ arc(axes, stroke.radius());
      const double start = ElCLib::Parameter(arc, from);
      wire.Add(BRepBuilderAPI_MakeEdge(arc, start, start + std::abs(stroke.sweep)));
    }
  }
  return BRepBuilderAPI_MakeFace(wire.Wire(), true);
}

bool is_square_to(const TopoDS_Face& face, const gp_Dir& direction) {
  const BRepAdaptor_Surface surface(face);
  return surface.GetType() == GeomAbs_Plane && surface.Plane().Axis().Direction().IsParallel(direction, 1e-6);
}

TopoDS_Shape solid_of(const Extrusion& extrusion) {
  TopoDS_Shape prism = test::extrude(face_of(extrusion.outline, level(extrusion.low)), extrusion.high - extrusion.low);
  if (extrusion.draft == 0) return prism;
  BRepOffsetAPI_DraftAngle drafted(prism);
  for (TopExp_Explorer faces(prism, TopAbs_FACE); faces.More(); faces.Next()) {
    const TopoDS_Face& face = TopoDS::Face(faces.Current());
    if (!is_square_to(face, gp::DZ())) drafted.Add(face, gp::DZ(), extrusion.draft, gp_Pln(gp::XOY()));
  }
  return result_of(drafted);
}

TopoDS_Shape solid_of(const Revolution& revolution) {
  return BRepPrimAPI_MakeRevol(face_of(revolution.profile, Frame::about({}, {0, -1, 0}, {1, 0, 0})), gp::OZ());
}

std::vector<TopoDS_Shape> copies_of(const Tool& tool, Places places) {
  const TopoDS_Shape solid = std::visit([](const auto& sweep) { return solid_of(sweep); }, tool);
  std::vector<TopoDS_Shape> copies;
  for (const Frame& place : places) {
    gp_Trsf motion;
    motion.SetDisplacement(gp::XOY(), axes_of(place));
    copies.push_back(BRepBuilderAPI_Transform(solid, motion, true).Shape());
  }
  return copies;
}

bool takes(const Blend& blend, const Frame& place, const TopoDS_Edge& edge) {
  const BRepAdaptor_Curve curve(edge);
  return std::ranges::all_of(std::array{0.0, 0.5, 1.0}, [&](double share) {
    const gp_Pnt point = curve.Value(mix(curve.FirstParameter(), curve.LastParameter(), share));
    const Vec3 local = place.local({point.X(), point.Y(), point.Z()});
    return local.z > blend.low - kNear && local.z < blend.high + kNear && std::hypot(local.x, local.y) < blend.reach;
  });
}

template <class Operation>
TopoDS_Shape blended(const TopoDS_Shape& part, const Blend& blend, Places places) {
  ShapesByShape faces_of_edge;
  TopExp::MapShapesAndUniqueAncestors(part, TopAbs_EDGE, TopAbs_FACE, faces_of_edge);
  Operation operation(part);
  for (int i = 1; i <= faces_of_edge.Extent(); ++i) {
    const TopoDS_Edge& edge = TopoDS::Edge(faces_of_edge.FindKey(i));
    const ShapeList& faces = faces_of_edge(i);
    if (faces.Size() == 2 && std::ranges::any_of(places, [&](const Frame& at) { return takes(blend, at, edge); }) &&
        !ChFi3d::IsTangentFaces(edge, TopoDS::Face(faces.First()), TopoDS::Face(faces.Last())))
      operation.Add(blend.edges.size, edge);
  }
  return result_of(operation);
}

TopoDS_Shape after(const Add& add, Places places, TopoDS_Shape part) {
  for (const TopoDS_Shape& copy : copies_of(add.tool, places)) part = part.IsNull() ? copy : test::fuse(part, {copy});
  return part;
}

TopoDS_Shape after(const Cut& cut, Places places, const TopoDS_Shape& part) {
  return test::cut_all(part, copies_of(cut.tool, places));
}

TopoDS_Shape after(const Blend& blend, Places places, const TopoDS_Shape& part) {
  return blend.edges.chamfer ? blended<BRepFilletAPI_MakeChamfer>(part, blend, places)
                             : blended<BRepFilletAPI_MakeFillet>(part, blend, places);
}

TopoDS_Shape after(const Shell& shell, Places places, const TopoDS_Shape& part) {
  const gp_Ax3 opening = axes_of(places.front());
  ShapeList open;
  for (TopExp_Explorer faces(part, TopAbs_FACE); faces.More(); faces.Next()) {
    const TopoDS_Face& face = TopoDS::Face(faces.Current());
    if (is_square_to(face, opening.Direction()) &&
        BRepAdaptor_Surface(face).Plane().Distance(opening.Location()) < kNear)
      open.Append(face);
  }
  BRepOffsetAPI_MakeThickSolid hollow;
  hollow.MakeThickSolidByJoin(TopExp_Explorer(part, TopAbs_SOLID).Current(), open, -shell.wall, kNear);
  return result_of(hollow);
}

}  // namespace

TopoDS_Shape model(const Design& design) {
  try {
    TopoDS_Shape part;
    for (const Step& step : design.steps) {
      part = std::visit([&](const auto& operation) { return after(operation, step.places, part); }, step.operation);
      if (!TopExp_Explorer(part, TopAbs_SOLID).More()) throw Unbuildable("a step left no solid");
    }
    return test::posed(part, design.pose.axis, design.pose.angle, design.pose.shift);
  } catch (const Standard_Failure& failure) {
    throw Unbuildable(failure.GetMessageString());
  }
}

}  // namespace trueup::designs
