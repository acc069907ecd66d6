#include "exchange/occt/cad_bodies.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "exchange/occt/cad_surfaces.hpp"
#include "exchange/occt/occt_session.hpp"
#include "exchange/occt/shape_collections.hpp"
#include "geometry/sampling.hpp"

namespace trueup {
namespace {

/// Shares of the diagonal, tried in turn until no edge is free, and until every face is meshed.
constexpr std::array kSewingGaps{2e-5, 1e-4, 5e-4};
constexpr std::array kDeflections{3e-4, 1e-4, 8e-4, 3e-5};
/// Edges are rebuilt from the mesh's vertices, so they are divided more finely than the faces.
constexpr double kEdgeAngle = 0.25;
constexpr double kFaceAngle = 0.7;
constexpr int kSamplesPerFace = 80;

double diagonal_of(const TopoDS_Shape& shape) {
  Bnd_Box box;
  for (TopExp_Explorer edge(shape, TopAbs_EDGE); edge.More(); edge.Next()) {
    if (!BRep_Tool::IsGeometric(TopoDS::Edge(edge.Current()))) continue;
    const BRepAdaptor_Curve curve(TopoDS::Edge(edge.Current()));
    for (const double share : {0.0, 0.3, 0.6, 1.0})
      box.Add(curve.Value(mix(curve.FirstParameter(), curve.LastParameter(), share)));
  }
  if (box.IsVoid()) BRepBndLib::Add(shape, box);
  return std::sqrt(box.SquareExtent());
}

std::optional<Colour> colour_of(const TopoDS_Shape& shape, const ShapeColours& colours) {
  const auto entry = colours.find(shape.TShape().get());
  return entry == colours.end() ? std::nullopt : std::optional(entry->second);
}

/// The faces outside solids, joined, and their colours.
std::pair<TopoDS_Shape, ShapeColours> sewn(const TopoDS_Shape& shape, const ShapeColours& colours) {
  const double diagonal = diagonal_of(shape);
  Handle(BRepBuilderAPI_Sewing) best;
  for (const double gap : kSewingGaps) {
    const Handle(BRepBuilderAPI_Sewing) sewing = new BRepBuilderAPI_Sewing(gap * diagonal);
    for (TopExp_Explorer face(shape, TopAbs_FACE, TopAbs_SOLID); face.More(); face.Next()) sewing->Add(face.Current());
    sewing->Perform();
    if (best.IsNull() || sewing->NbFreeEdges() < best->NbFreeEdges()) best = sewing;

    if (best->NbFreeEdges() == 0) break;
  }
  ShapeColours carried;
  for (TopExp_Explorer face(shape, TopAbs_FACE, TopAbs_SOLID); face.More(); face.Next())
    if (const auto colour = colour_of(face.Current(), colours))
      carried[best->Modified(face.Current()).TShape().get()] = *colour;
  return {best->SewedShape(), std::move(carried)};
}

/// Returns the number of faces that got no mesh.
int triangulate(const TopoDS_Shape& shape, double deflection) {
  IMeshTools_Parameters parameters;
  parameters.Deflection = deflection;
  parameters.DeflectionInterior = 2 * deflection;
  parameters.Angle = kEdgeAngle;
  parameters.AngleInterior = kFaceAngle;
  parameters.InParallel = true;
  BRepTools::Clean(shape);
  const BRepMesh_IncrementalMesh mesher(shape, parameters);
  int failed = 0;
  TopLoc_Location place;
  for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
    failed += BRep_Tool::Triangulation(TopoDS::Face(face.Current()), place).IsNull() ? 1 : 0;
  return failed;
}

/// A face and its own piece of the mesh.
struct MeshedFace {
  CadFace face;
  Mesh mesh;
  std::vector<Vec2> centres;
};

std::vector<Axis> sample(const BRepAdaptor_Surface& surface, const Poly_Triangulation& mesh,
                         const std::vector<double>& running_area) {
  std::vector<Axis> samples;
  for (const auto& [triangle, weights] : spread_by_area(running_area, kSamplesPerFace)) {
    gp_XY uv;
    for (int k = 0; k < 3; ++k) uv += mesh.UVNode(mesh.Triangle(triangle + 1)(k + 1)).XY() * weights[k];
    gp_Pnt point;
    gp_Vec du;
    gp_Vec dv;
    surface.D1(uv.X(), uv.Y(), point, du, dv);
    samples.push_back({to_vec(point), normalized(cross(to_vec(du), to_vec(dv)))});
  }
  return samples;
}

MeshedFace read_face(const TopoDS_Face& face) {
  TopLoc_Location place;
  const auto mesh = BRep_Tool::Triangulation(face, place);
  MeshedFace result;
  if (mesh.IsNull() || mesh->NbTriangles() == 0) return result;
  const BRepAdaptor_Surface surface(face);
  result.face.primitive = analytic_surface(surface);
  if (!result.face.primitive) result.face.surface = as_spline(face);
  for (int i = 1; i <= mesh->NbNodes(); ++i) result.mesh.vertices.push_back(to_vec(mesh->Node(i).Transformed(place)));
  for (int i = 1; i <= mesh->NbNodes(); ++i)
    result.face.gap = std::max(result.face.gap, norm(to_vec(surface.Value(mesh->UVNode(i).X(), mesh->UVNode(i).Y())) -
                                                     result.mesh.vertices[i - 1]));
  std::vector<double> running_area;
  for (int t = 1; t <= mesh->NbTriangles(); ++t) {
    const Poly_Triangle& corners = mesh->Triangle(t);
    auto& triangle = result.mesh.triangles.emplace_back(std::array{corners(1) - 1, corners(2) - 1, corners(3) - 1});
    if (face.Orientation() == TopAbs_REVERSED) std::swap(triangle[1], triangle[2]);
    const auto at = [&](int k) { return result.mesh.vertices[triangle[k]]; };
    running_area.push_back(result.face.area += norm(cross(at(1) - at(0), at(2) - at(0))) / 2);
    const gp_XY uv =
        (mesh->UVNode(corners(1)).XY() + mesh->UVNode(corners(2)).XY() + mesh->UVNode(corners(3)).XY()) / 3;
    result.centres.push_back(result.face.surface
                                 ? locate(*result.face.surface, to_vec(surface.Value(uv.X(), uv.Y())), {uv.X(), uv.Y()})
                                 : Vec2{});
  }
  result.face.samples = sample(surface, *mesh, running_area);
  return result;
}

bool is_faceted(const TopoDS_Shape& shape, const CadBody& body) {
  for (TopExp_Explorer edge(shape, TopAbs_EDGE); edge.More(); edge.Next())
    if (const TopoDS_Edge& one = TopoDS::Edge(edge.Current());
        BRep_Tool::IsGeometric(one) && BRepAdaptor_Curve(one).GetType() != GeomAbs_Line)
      return false;
  return std::ranges::all_of(
      body.faces, [](const CadFace& face) { return face.primitive && std::holds_alternative<Plane>(*face.primitive); });
}

CadBody mesh_body(const TopoDS_Shape& shape, const ShapeColours& colours) {
  CadBody body;
  const double diagonal = diagonal_of(shape);
  std::pair<int, double> best{INT_MAX, 0};
  for (const double deflection : kDeflections) {
    body.sag = deflection * diagonal;
    body.unmeshed_faces = triangulate(shape, body.sag);
    if (body.unmeshed_faces < best.first) best = {body.unmeshed_faces, body.sag};
    if (body.unmeshed_faces == 0) break;
  }
  if (body.sag != best.second) body.unmeshed_faces = triangulate(shape, body.sag = best.second);

  IndexedShapes faces;
  TopExp::MapShapes(shape, TopAbs_FACE, faces);
  std::vector<MeshedFace> meshed(faces.Extent());
  occt_parallel_for(faces.Extent(), [&](int i) { meshed[i] = read_face(TopoDS::Face(faces(i + 1))); });
  for (int i = 0; i < faces.Extent(); ++i) {
    auto& [face, mesh, centres] = meshed[i];
    const int first = count_of(body.mesh.vertices);
    for (const auto& [a, b, c] : mesh.triangles) body.mesh.triangles.push_back({first + a, first + b, first + c});
    body.mesh.vertices.insert(body.mesh.vertices.end(), mesh.vertices.begin(), mesh.vertices.end());
    body.centres.insert(body.centres.end(), centres.begin(), centres.end());
    body.face_of.resize(body.mesh.triangles.size(), i);
    face.colour = colour_of(faces(i + 1), colours);
    body.faces.push_back(std::move(face));
  }
  for (TopExp_Explorer vertex(shape, TopAbs_VERTEX); vertex.More(); vertex.Next())
    body.vertices.push_back(to_vec(BRep_Tool::Pnt(TopoDS::Vertex(vertex.Current()))));
  body.colour = colour_of(shape, colours);
  body.faceted = is_faceted(shape, body);
  return body;
}

}  // namespace

std::vector<CadBody> mesh_bodies(const TopoDS_Shape& shape, const ShapeColours& colours) {
  std::vector<CadBody> bodies;
  for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next())
    bodies.push_back(mesh_body(solid.Current(), colours));
  if (TopExp_Explorer(shape, TopAbs_FACE, TopAbs_SOLID).More()) {
    const auto [joined, joined_colours] = sewn(shape, colours);
    bodies.push_back(mesh_body(joined, joined_colours));
  }
  return bodies;
}

}  // namespace trueup
