#include "exchange/occt/draw_step.hpp"

#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>

#include "exchange/occt/occt_session.hpp"
#include "exchange/occt/transfer_step.hpp"

namespace trueup {
namespace {

constexpr double kDeflection = 3e-4;  // sizes
constexpr double kAngle = 0.3;
constexpr double kHang = 120;  // seconds

void add_face(const TopoDS_Face& face, int index, DrawnFaces& drawn) {
  TopLoc_Location place;
  const auto mesh = BRep_Tool::Triangulation(face, place);
  if (mesh.IsNull()) return;
  // OpenCASCADE counts from 1.
  const int base = count_of(drawn.points) - 1;
  for (int i = 1; i <= mesh->NbNodes(); ++i) drawn.points.push_back(to_vec(mesh->Node(i).Transformed(place)));
  drawn.face_of.resize(drawn.points.size(), index);
  const bool reversed = face.Orientation() == TopAbs_REVERSED;
  for (int t = 1; t <= mesh->NbTriangles(); ++t) {
    const Poly_Triangle& corners = mesh->Triangle(t);
    drawn.triangles.push_back({base + corners(1), base + corners(reversed ? 3 : 2), base + corners(reversed ? 2 : 3)});
  }
  for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
    const auto chain = BRep_Tool::PolygonOnTriangulation(edge, mesh, place);
    if (chain.IsNull() || BRep_Tool::IsClosed(edge, face)) continue;
    for (int i = 1; i < chain->NbNodes(); ++i)
      drawn.edges.push_back({base + chain->Node(i), base + chain->Node(i + 1)});
  }
}

DrawnFaces draw(const std::string& step, double size) {
  const Transferred read = transfer_step(step);
  if (read.shape.IsNull()) return {};
  const BRepMesh_IncrementalMesh mesher(read.shape, kDeflection * size, false, kAngle, true);
  DrawnFaces drawn;
  for (int i = 0; i < count_of(read.faces); ++i)
    for (TopExp_Explorer face(read.faces[i], TopAbs_FACE); face.More(); face.Next())
      add_face(TopoDS::Face(face.Current()), i, drawn);
  return drawn;
}

}  // namespace

auto fields_of(DrawnFaces& drawn) { return std::tie(drawn.points, drawn.face_of, drawn.triangles, drawn.edges); }

DrawnFaces draw_step(const std::string& step, double size) {
  return with_occt([&] { return draw(step, size); }, kHang).value_or(DrawnFaces{});
}

}  // namespace trueup
