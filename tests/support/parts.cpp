#include "support/parts.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <Geom_BezierSurface.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Elips.hxx>
#include <numbers>

#include "support/modelling.hpp"

namespace trueup::test {
namespace {

gp_Ax2 down(double x, double y, double z) { return {gp_Pnt(x, y, z), -gp::DZ()}; }

TopoDS_Shape block_shape() { return box({0, 0, 0}, {40, 30, 10}); }
TopoDS_Shape shaft_shape() { return cylinder(upwards(0, 0, 0), 5, 20); }
TopoDS_Shape through_hole(double x, double y, double radius) { return cylinder(upwards(x, y, -1), radius, 12); }
TopoDS_Shape flat_cutter() { return box({3.2, -6, 10}, {6, 6, 21}); }

template <class Predicate>
TopoDS_Shape fillet(const TopoDS_Shape& shape, double radius, Predicate chosen) {
  BRepFilletAPI_MakeFillet fillets(shape);
  for (TopExp_Explorer edges(shape, TopAbs_EDGE); edges.More(); edges.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
    if (chosen(BRepAdaptor_Curve(edge))) fillets.Add(radius, edge);
  }
  return fillets.Shape();
}

}  // namespace

ModelledPart block() { return tessellate(block_shape()); }

ModelledPart drilled_plate() {
  return tessellate(cut(block_shape(), {through_hole(8, 8, 2), through_hole(18, 20, 3), through_hole(31, 11, 4)}));
}

ModelledPart plate_with_hole_features() {
  const double tip_height = 3 / std::tan(59 * std::numbers::pi / 180);
  const TopoDS_Shape counterbore = cylinder(down(8, 8, 10), 4, 3);
  const TopoDS_Shape countersink = cone(down(19, 20, 10), 5, 0, 5);
  const TopoDS_Shape drill = fuse(cylinder(down(31, 10, 10), 3, 5), {cone(down(31, 10, 5), 3, 0, tip_height)});
  return tessellate(
      cut(block_shape(), {through_hole(8, 8, 2), counterbore, through_hole(19, 20, 2.5), countersink, drill}));
}

ModelledPart clevis() {
  return tessellate(
      cut(block_shape(), {box({15, -1, 2}, {25, 31, 11}), cylinder({gp_Pnt(-1, 15, 6), gp::DX()}, 2, 42)}));
}

ModelledPart filleted_block() {
  return tessellate(fillet(block_shape(), 2, [](const BRepAdaptor_Curve&) { return true; }));
}

ModelledPart block_with_boss() {
  const auto at_foot = [](const BRepAdaptor_Curve& curve) {
    return curve.GetType() == GeomAbs_Circle && curve.Circle().Location().Z() < 11;
  };
  return tessellate(fillet(fuse(block_shape(), {cylinder(upwards(20, 15, 10), 6, 8)}), 2, at_foot));
}

ModelledPart chamfered_shaft() {
  return tessellate(
      fuse(cylinder(upwards(0, 0, 1), 5, 18), {cone(down(0, 0, 1), 5, 4, 1), cone(upwards(0, 0, 19), 5, 4, 1)}));
}

ModelledPart shaft_with_flat() { return tessellate(cut(shaft_shape(), {flat_cutter()})); }

ModelledPart obliquely_cut_shaft() {
  return tessellate(cut(shaft_shape(), {cylinder({gp_Pnt(0, 0, 14), gp_Dir(1, 0, 2)}, 30, 30)}));
}

ModelledPart cross_drilled_shaft() {
  return tessellate(cut(shaft_shape(), {cylinder({gp_Pnt(0, -6, 10), gp::DY()}, 2, 12)}));
}

ModelledPart shaft_with_hexagonal_socket() {
  return tessellate(cut(shaft_shape(), {regular_prism({0, 0, 15}, 6, 3, 6)}));
}

ModelledPart ball() { return tessellate(BRepPrimAPI_MakeSphere(8).Shape()); }

ModelledPart ring() { return tessellate(BRepPrimAPI_MakeTorus(12, 3).Shape()); }

ModelledPart prism(int sides) { return tessellate(regular_prism({0, 0, 0}, sides, 5, 20)); }

ModelledPart prism_with_flat(int sides) {
  return tessellate(cut(regular_prism({0, 0, 0}, sides, 5, 20), {flat_cutter()}));
}

ModelledPart elliptic_prism() {
  const TopoDS_Edge outline = BRepBuilderAPI_MakeEdge(gp_Elips(upwards(0, 0, 0), 12, 7));
  return tessellate(extrude(BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakeWire(outline).Wire()).Face(), 10));
}

ModelledPart block_with_free_form_top() {
  constexpr std::array<std::array<double, 4>, 4> kHeights = {
      {{10, 13, 14, 9}, {14, 20, 16, 13}, {12, 15, 21, 15}, {8, 12, 14, 11}}};
  NCollection_Array2<gp_Pnt> poles(0, 3, 0, 3);
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; j < 4; ++j) poles(i, j) = gp_Pnt(40.0 * i / 3, 10.0 * j, kHeights[i][j]);
  }
  const Handle(Geom_Surface) top = new Geom_BezierSurface(poles);
  const TopoDS_Shape column = extrude(BRepBuilderAPI_MakeFace(top, Precision::Confusion()).Face(), -30);
  return tessellate(cut(column, {box({-1, -1, -40}, {41, 31, 0})}));
}

ModelledPart block_beside_shaft() { return tessellate(fuse(block_shape(), {cylinder(upwards(55, 15, 0), 5, 20)})); }

ModelledPart block_with_void() {
  return tessellate(cut(block_shape(), {BRepPrimAPI_MakeSphere(gp_Pnt(20, 15, 5), 3).Shape()}));
}

}  // namespace trueup::test
