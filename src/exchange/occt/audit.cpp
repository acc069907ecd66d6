#include "exchange/occt/audit.hpp"

#include <BOPAlgo_CheckerSI.hxx>
#include <BOPDS_DS.hxx>
#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepCheck_Wire.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Poly_Triangulation.hxx>
#include <ShapeAnalysis_ShapeTolerance.hxx>
#include <Standard_Failure.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>

#include "exchange/occt/occt_session.hpp"
#include "exchange/occt/shape_collections.hpp"
#include "exchange/occt/transfer_step.hpp"
#include "geometry/vector_tools.hpp"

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

double gap_of(const TopoDS_Shape& face) { return ShapeAnalysis_ShapeTolerance().Tolerance(face, 1); }

Audit::Face inspect(const TopoDS_Shape& face, bool known_valid) {
  if (face.IsNull()) return {};
  try {
    GProp_GProps mass;
    BRepGProp::SurfaceProperties(face, mass);

    const bool valid = known_valid || BRepCheck_Analyzer(face).IsValid();
    return {valid, valid ? std::vector<Vec3>{} : find_crossings(face), mass.Mass(), gap_of(face)};
  } catch (const Standard_Failure&) {
    return {};
  }
}

bool is_spline(const TopoDS_Shape& face) {
  return face.ShapeType() == TopAbs_FACE &&
         BRepAdaptor_Surface(TopoDS::Face(face), false).GetType() == GeomAbs_BSplineSurface;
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

/// Of these faces, those that get no mesh, or one with the wrong area.
std::vector<size_t> undrawn(const Transferred& read, const Audit& result, std::vector<size_t> indices,
                            double deflection, bool coarse) {
  constexpr double kSpeck = 30;  // in deflections: a smaller face is no loss to a viewer
  constexpr double kAngle = 0.3;
  constexpr double kLeastDrawn = 0.8;
  constexpr double kMostDrawn = 1.01;  // chords are shorter than their arcs, unless some cut across the face
  if (indices.empty()) return {};
  TopoDS_Compound faces;
  BRep_Builder().MakeCompound(faces);
  for (const size_t i : indices) BRep_Builder().Add(faces, read.faces[i]);
  IMeshTools_Parameters parameters;
  parameters.Deflection = deflection;
  parameters.Angle = kAngle;
  parameters.DeflectionInterior = (coarse ? 10 : 1) * deflection;
  parameters.AngleInterior = 2 * kAngle;
  parameters.ControlSurfaceDeflection = !coarse;
  parameters.InParallel = true;
  BRepTools::Clean(faces);
  const BRepMesh_IncrementalMesh mesher(faces, parameters);
  std::erase_if(indices, [&](size_t i) {
    const TopoDS_Shape& face = read.faces[i];
    const double area = result.faces[i].area;
    const double drawn = drawn_area(face) / area;
    // A primitive's mesh may be crude, but that is the mesher's doing.
    const bool is_drawn = is_spline(face) ? drawn >= kLeastDrawn && drawn <= kMostDrawn : drawn > 0;
    return is_drawn || area <= square(kSpeck * deflection);
  });
  return indices;
}

/// A spline, or a face with wide gaps, may pass the checker, and yet no viewer can draw it. It is the edges that a
/// mesher fails on, so a coarse inside clears most faces.
void reject_undrawable(const Transferred& read, const Inquiry& inquiry, double deflection, Audit& result) {
  std::vector<size_t> doubtful;
  for (const int i : inquiry.faces) {
    const bool is_irregular = is_spline(read.faces[i]) && !std::ranges::binary_search(inquiry.regular, i);
    if (result.faces[i].valid && (is_irregular || result.faces[i].gap > deflection)) doubtful.push_back(i);
  }
  for (const bool coarse : {true, false}) doubtful = undrawn(read, result, std::move(doubtful), deflection, coarse);
  for (const size_t i : doubtful) result.faces[i].is_drawn = false;
}

/// The reader may part two faces along an edge while it mends one, and each of them stays valid.
void find_free_edges(const Transferred& read, Audit& result) {
  ShapesByShape faces_at;
  TopExp::MapShapesAndAncestors(read.shape, TopAbs_EDGE, TopAbs_FACE, faces_at);
  for (size_t i = 0; i < read.faces.size(); ++i)
    for (TopExp_Explorer edge(read.faces[i], TopAbs_EDGE); edge.More(); edge.Next())
      if (const auto* faces = faces_at.Seek(edge.Current());
          faces != nullptr && faces->Extent() == 1 && !BRep_Tool::Degenerated(TopoDS::Edge(edge.Current())))
        result.faces[i].has_free_edge = true;
}

/// The reader may reverse a loop that it takes to be inside out. Its face stays valid, but the shell does not.
void reject_reversed_loops(const Transferred& read, Audit& result) {
  IndexedShapes edges;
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

Audit check(const Transferred& read, const Inquiry& inquiry, double size) {
  const std::vector<int>& faces = inquiry.faces;
  Audit result{.faces = std::vector<Audit::Face>(read.faces.size())};
  for (size_t i = 0; i < read.faces.size(); ++i)
    if (!read.faces[i].IsNull()) result.faces[i] = {.valid = true, .gap = gap_of(read.faces[i])};
  const bool is_whole = faces.size() == read.faces.size();
  const bool all_valid = is_whole && BRepCheck_Analyzer(read.shape, true, true).IsValid();
  result.valid = all_valid || !is_whole;
  occt_parallel_for(count_of(faces), [&](int i) { result.faces[faces[i]] = inspect(read.faces[faces[i]], all_valid); });
  constexpr double kViewerDeflection = 1e-4;
  find_free_edges(read, result);
  if (!all_valid && std::ranges::all_of(result.faces, &Audit::Face::valid)) reject_reversed_loops(read, result);
  reject_undrawable(read, inquiry, kViewerDeflection * size, result);
  return result;
}

Vec3 place_of(const TopoDS_Shape& shape) {
  if (shape.ShapeType() == TopAbs_EDGE && BRep_Tool::IsGeometric(TopoDS::Edge(shape)))
    return middle_of(TopoDS::Edge(shape));
  const TopExp_Explorer vertex(shape, TopAbs_VERTEX);
  return vertex.More() ? to_vec(BRep_Tool::Pnt(TopoDS::Vertex(vertex.Current()))) : Vec3{};
}

/// As its Boolean operations test their arguments.
std::vector<Audit::Contact> find_contacts(const Transferred& read, const ContactQuery& query) {
  TopoDS_Compound faces;
  BRep_Builder().MakeCompound(faces);
  IndexedShapes shapes;
  std::vector<int> owners{query.faces[0]};
  const auto add = [&](const TopoDS_Shape& shape, int owner) {
    if (shapes.Contains(shape)) return;
    BRep_Builder().Add(faces, shape);
    TopExp::MapShapes(shape, shapes);
    owners.resize(shapes.Extent() + 1, owner);
  };
  for (const int face : query.faces) add(read.faces[face], face);
  for (const auto& [one, other] : query.edges) {
    IndexedShapes others;
    TopExp::MapShapes(read.faces[other], TopAbs_EDGE, others);
    // A face's edges with itself are its seams.
    for (TopExp_Explorer face(read.faces[one], TopAbs_FACE); face.More(); face.Next())
      for (TopExp_Explorer edge(face.Current(), TopAbs_EDGE); edge.More(); edge.Next())
        if (one == other ? BRep_Tool::IsClosed(TopoDS::Edge(edge.Current()), TopoDS::Face(face.Current()))
                         : others.Contains(edge.Current()))
          add(edge.Current(), one);
  }
  BOPAlgo_CheckerSI checker;
  checker.AddArgument(faces);
  checker.SetNonDestructive(true);
  if (query.depth != ContactQuery::Depth::faces) checker.SetLevelOfCheck(static_cast<int>(query.depth));
  checker.SetRunParallel(true);
  checker.Perform();
  if (checker.HasErrors()) return {{query.faces[0], query.faces[0], place_of(faces)}};
  std::vector<Audit::Contact> contacts;
  const auto& pairs = checker.DS().Interferences();
  for (std::remove_cvref_t<decltype(pairs)>::Iterator pair(pairs); pair.More(); pair.Next()) {
    std::array<int, 2> indices{};
    pair.Value().Indices(indices[0], indices[1]);
    const TopoDS_Shape& a = checker.DS().Shape(indices[0]);
    const TopoDS_Shape& b = checker.DS().Shape(indices[1]);
    contacts.push_back(
        {owners[shapes.FindIndex(a)], owners[shapes.FindIndex(b)], place_of(a.ShapeType() > b.ShapeType() ? a : b)});
  }
  std::ranges::sort(contacts, {},
                    [](const Audit::Contact& c) { return std::tuple(c.face, c.other, dot(c.place, kAskew)); });
  return contacts;
}

Audit audit_here(const std::string& step, double size, const Inquiry& inquiry) {
  const Transferred read = transfer_step(step);
  if (read.shape.IsNull() || std::ranges::any_of(inquiry.faces, [&](int face) { return face >= count_of(read.faces); }))
    return {};
  Audit audit = check(read, inquiry, size);
  constexpr int kEnough = 3;
  int found = 0;
  for (const ContactQuery& query : inquiry.queries) {
    bool answerable = found < kEnough;
    each_face(query, [&](int face) {
      answerable &= face < count_of(audit.faces) && audit.faces[face].valid && audit.faces[face].is_drawn;
    });
    auto& answer = audit.contacts.emplace_back();
    if (answerable) found += answer.emplace(find_contacts(read, query)).empty() ? 0 : 1;
  }
  return audit;
}

}  // namespace

auto fields_of(Audit::Face& face) {
  return std::tie(face.valid, face.crossings, face.area, face.gap, face.has_free_edge, face.is_drawn);
}
auto fields_of(Audit& audit) { return std::tie(audit.faces, audit.valid, audit.contacts); }

std::optional<Audit> audit_step(const std::string& step, double size, const Inquiry& inquiry, double seconds) {
  return with_occt([&] { return audit_here(step, size, inquiry); }, seconds);
}

}  // namespace trueup
