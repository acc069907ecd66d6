#include "brep/read_back.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepCheck_Wire.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Poly_Triangulation.hxx>
#include <ShapeAnalysis_ShapeTolerance.hxx>
#include <Standard_Failure.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedDataMapOfShapeListOfShape.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>

#include "brep/fault_guard.hpp"
#include "brep/occt_session.hpp"
#include "brep/transfer_step.hpp"
#include "geometry/parallel.hpp"

namespace trueup {
namespace {

Vec3 middle_of(const TopoDS_Edge& edge) {
  const BRepAdaptor_Curve curve(edge);
  return to_vec(curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2));
}

std::vector<Vec3> find_crossings(const TopoDS_Shape& face) {
  std::vector<Vec3> middles;
  for (TopExp_Explorer wire(face, TopAbs_WIRE); wire.More() && face.ShapeType() == TopAbs_FACE; wire.Next()) {
    std::array<TopoDS_Edge, 2> edges;
    BRepCheck_Wire(TopoDS::Wire(wire.Current())).SelfIntersect(TopoDS::Face(face), edges[0], edges[1]);
    for (const TopoDS_Edge& edge : edges)
      if (!edge.IsNull()) middles.push_back(middle_of(edge));
  }
  return middles;
}

ReadBack::Face inspect(const TopoDS_Shape& face, bool known_valid) {
  if (face.IsNull()) return {};
  try {
    return guarded([&]() -> ReadBack::Face {
      GProp_GProps mass;
      BRepGProp::SurfaceProperties(face, mass);

      const bool valid = known_valid || BRepCheck_Analyzer(face).IsValid();
      return {valid, valid ? std::vector<Vec3>{} : find_crossings(face), mass.Mass(),
              ShapeAnalysis_ShapeTolerance().Tolerance(face, 1)};
    });
  } catch (const Standard_Failure&) {
    return {};
  }
}

bool is_spline(const TopoDS_Face& face) { return BRepAdaptor_Surface(face, false).GetType() == GeomAbs_BSplineSurface; }

bool has_spline(const TopoDS_Shape& face) {
  if (face.ShapeType() == TopAbs_FACE && is_spline(TopoDS::Face(face))) return true;
  for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next())
    if (BRep_Tool::IsGeometric(TopoDS::Edge(edge.Current())) &&
        BRepAdaptor_Curve(TopoDS::Edge(edge.Current())).GetType() == GeomAbs_BSplineCurve)
      return true;
  return false;
}

double drawn_area(const TopoDS_Shape& shape) {
  double area = 0;
  TopLoc_Location place;
  for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
    const auto mesh = BRep_Tool::Triangulation(TopoDS::Face(face.Current()), place);
    for (int t = 1; !mesh.IsNull() && t <= mesh->NbTriangles(); ++t) {
      const auto corner = [&](int k) { return mesh->Node(mesh->Triangle(t)(k)).XYZ(); };
      area += (corner(2) - corner(1)).CrossMagnitude(corner(3) - corner(1)) / 2;
    }
  }
  return area;
}

/// Spline edges that cross within their tolerance pass the checker, but no viewer can draw their face.
void reject_undrawable(const std::vector<TopoDS_Shape>& faces, double deflection, ReadBack& result) {
  TopoDS_Compound doubtful;
  BRep_Builder().MakeCompound(doubtful);
  std::vector<size_t> indices;
  for (size_t i = 0; i < faces.size(); ++i)
    if (result.faces[i].valid && has_spline(faces[i])) {
      BRep_Builder().Add(doubtful, faces[i]);
      indices.push_back(i);
    }
  if (indices.empty()) return;
  constexpr double kSpeck = 30;  // in deflections: a smaller face is no loss to a viewer
  constexpr double kAngle = 0.3;
  constexpr double kLeastDrawn = 0.8;
  constexpr double kMostDrawn = 1.01;  // chords are shorter than their arcs, unless some cut across the face
  const BRepMesh_IncrementalMesh mesher(doubtful, deflection, false, kAngle, true);
  for (const size_t i : indices) {
    const double area = result.faces[i].area;
    const double drawn = drawn_area(faces[i]) / area;
    if ((drawn < kLeastDrawn ||
         (drawn > kMostDrawn && faces[i].ShapeType() == TopAbs_FACE && is_spline(TopoDS::Face(faces[i])))) &&
        area > std::pow(kSpeck * deflection, 2))
      result.faces[i].valid = false;
  }
}

/// The reader may part two faces along an edge while it mends one, and each of them stays valid.
void find_free_edges(const Transferred& read, ReadBack& result) {
  TopTools_IndexedDataMapOfShapeListOfShape faces_at;
  TopExp::MapShapesAndAncestors(read.shape, TopAbs_EDGE, TopAbs_FACE, faces_at);
  for (size_t i = 0; i < read.faces.size(); ++i)
    for (TopExp_Explorer edge(read.faces[i], TopAbs_EDGE); edge.More(); edge.Next())
      if (const auto* faces = faces_at.Seek(edge.Current());
          faces != nullptr && faces->Extent() == 1 && !BRep_Tool::Degenerated(TopoDS::Edge(edge.Current())))
        result.faces[i].free_edges.push_back(middle_of(TopoDS::Edge(edge.Current())));
}

/// The reader may reverse a loop that it takes to be inside out. Its face stays valid, but the shell does not.
void reject_reversed_loops(const Transferred& read, ReadBack& result) {
  TopTools_IndexedMapOfShape edges;
  TopExp::MapShapes(read.shape, TopAbs_EDGE, edges);
  std::vector<int> balances(edges.Extent() + 1);
  for (TopExp_Explorer edge(read.shape, TopAbs_EDGE); edge.More(); edge.Next())
    balances[edges.FindIndex(edge.Current())] += edge.Current().Orientation() == TopAbs_FORWARD ? 1 : -1;
  for (size_t i = 0; i < read.faces.size(); ++i)
    for (TopExp_Explorer wire(read.faces[i], TopAbs_WIRE); wire.More(); wire.Next()) {
      int votes = 0;
      for (TopExp_Explorer edge(wire.Current(), TopAbs_EDGE); edge.More(); edge.Next())
        votes += std::abs(balances[edges.FindIndex(edge.Current())]) > 1 ? 1 : -1;
      if (votes > 0) result.faces[i].valid = false;
    }
}

double volume_of(const TopoDS_Shape& solid) {
  GProp_GProps mass;
  BRepGProp::VolumeProperties(solid, mass);
  return mass.Mass();
}

bool is_closed(const TopoDS_Shape& solid) {
  for (TopExp_Explorer shell(solid, TopAbs_SHELL); shell.More(); shell.Next())
    if (!BRep_Tool::IsClosed(shell.Current())) return false;
  return true;
}

ReadBack check(const Transferred& read, double size) {
  ReadBack result{.faces = std::vector<ReadBack::Face>(read.faces.size())};
  result.valid = BRepCheck_Analyzer(read.shape, true, true).IsValid();
  parallel_for(static_cast<int>(read.faces.size()),
               [&](int i) { result.faces[i] = inspect(read.faces[i], result.valid); });
  for (TopExp_Explorer solid(read.shape, TopAbs_SOLID); solid.More(); solid.Next()) {
    if (is_closed(solid.Current())) result.volumes.push_back(volume_of(solid.Current()));
  }
  constexpr double kViewerDeflection = 1e-4;
  find_free_edges(read, result);
  if (!result.valid && std::ranges::all_of(result.faces, &ReadBack::Face::valid)) reject_reversed_loops(read, result);
  reject_undrawable(read.faces, kViewerDeflection * size, result);
  return result;
}

}  // namespace

ReadBack read_back(const std::string& step, double size) try {
  const Transferred read = transfer_step(step);
  return read.shape.IsNull() ? ReadBack{} : guarded([&] { return check(read, size); });
} catch (const Standard_Failure&) {
  return {};
}

}  // namespace trueup
