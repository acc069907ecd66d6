// Models an angle bracket and exports it as a CAD program would: the STL that `make demo` converts.
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRep_Tool.hxx>
#include <StlAPI_Writer.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <vector>

namespace {

// Millimetres. The foot lies along x, the wall rises along z, and y runs across both.
constexpr double kLength = 50;
constexpr double kWidth = 30;
constexpr double kHeight = 36;
constexpr double kThickness = 6;
constexpr double kInnerFillet = 4;
constexpr double kCornerFillet = 5;
constexpr double kScrewRadius = 2.25;
constexpr double kHeadRadius = 4.5;
constexpr double kNutAcrossFlats = 7;
constexpr double kNutDepth = 3;
constexpr double kExportSag = 0.02;
constexpr double kExportAngle = 0.4;  // Radians.

TopoDS_Shape extrude(const std::vector<gp_Pnt>& corners, const gp_Vec& along) {
  BRepBuilderAPI_MakePolygon outline;
  for (const gp_Pnt& corner : corners) outline.Add(corner);
  outline.Close();
  return BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(outline.Wire()).Face(), along).Shape();
}

TopoDS_Shape angle() {
  return extrude({{0, 0, 0},
                  {kLength, 0, 0},
                  {kLength, 0, kThickness},
                  {kThickness, 0, kThickness},
                  {kThickness, 0, kHeight},
                  {0, 0, kHeight}},
                 {0, kWidth, 0});
}

void add_fillet(BRepFilletAPI_MakeFillet& fillets, const TopoDS_Shape& shape, const gp_Pnt& edge_middle,
                double radius) {
  for (TopExp_Explorer edges(shape, TopAbs_EDGE); edges.More(); edges.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
    const gp_XYZ ends =
        BRep_Tool::Pnt(TopExp::FirstVertex(edge)).XYZ() + BRep_Tool::Pnt(TopExp::LastVertex(edge)).XYZ();
    if (edge_middle.IsEqual(ends / 2, Precision::Confusion())) fillets.Add(radius, edge);
  }
}

TopoDS_Shape rounded(const TopoDS_Shape& shape) {
  BRepFilletAPI_MakeFillet fillets(shape);
  add_fillet(fillets, shape, {kThickness, kWidth / 2, kThickness}, kInnerFillet);
  for (const double y : {0.0, kWidth}) {
    add_fillet(fillets, shape, {kLength, y, kThickness / 2}, kCornerFillet);
    add_fillet(fillets, shape, {kThickness / 2, y, kHeight}, kCornerFillet);
  }
  return fillets.Shape();
}

TopoDS_Shape hole(const gp_Pnt& start, const gp_Dir& axis, double radius) {
  return BRepPrimAPI_MakeCylinder(gp_Ax2(start, axis), radius, kThickness).Shape();
}

TopoDS_Shape countersink(const gp_Pnt& mouth) {
  return BRepPrimAPI_MakeCone(gp_Ax2(mouth, -gp::DZ()), kHeadRadius, 0, kHeadRadius).Shape();
}

TopoDS_Shape nut_trap(const gp_Pnt& mouth) {
  const double radius = kNutAcrossFlats / std::numbers::sqrt3;
  std::vector<gp_Pnt> corners;
  for (int corner = 0; corner < 6; ++corner) {
    const double turn = corner * std::numbers::pi / 3;
    corners.push_back(mouth.Translated({0, radius * std::cos(turn), radius * std::sin(turn)}));
  }
  return extrude(corners, {-kNutDepth, 0, 0});
}

TopoDS_Shape bracket() {
  const gp_Pnt screw(40, kWidth / 2, kThickness);
  const gp_Pnt nut(kThickness, kWidth / 2, 25);
  TopoDS_Shape shape = rounded(angle());
  for (const TopoDS_Shape& tool :
       {hole(screw, -gp::DZ(), kScrewRadius), countersink(screw), hole(nut, -gp::DX(), kScrewRadius), nut_trap(nut),
        hole({22, 8, 0}, gp::DZ(), 3), hole({22, kWidth - 8, 0}, gp::DZ(), 3)}) {
    shape = BRepAlgoAPI_Cut(shape, tool).Shape();
  }
  return shape;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) {
    std::fputs("usage: make_bracket OUTPUT.stl\n", stderr);
    return 2;
  }
  const TopoDS_Shape shape = bracket();
  const BRepMesh_IncrementalMesh tessellation(shape, kExportSag, false, kExportAngle);
  StlAPI_Writer writer;
  writer.ASCIIMode() = false;
  if (writer.Write(shape, argv[1])) return 0;
  std::fprintf(stderr, "%s: cannot be written\n", argv[1]);
  return 1;
}
