#include "exchange/occt/fuse_shells.hpp"

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Geom_Plane.hxx>
#include <Poly_Triangulation.hxx>
#include <Precision.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>
#include <TopoDS_Vertex.hxx>
#include <TopoDS_Wire.hxx>
#include <map>

#include "exchange/occt/occt_session.hpp"
#include "exchange/occt/shape_collections.hpp"
#include "geometry/vector_tools.hpp"

namespace trueup {
namespace {

gp_XYZ to_xyz(const Vec3& v) { return {v.x, v.y, v.z}; }

/// Solids with a face for each triangle.
class Faceter {
 public:
  explicit Faceter(const SurfaceMesh& mesh) : mesh_(mesh) {}

  ShapeList solids_of(std::span<const int> bodies) {
    std::map<int, TopoDS_Shell> shells;
    for (int t = 0; t < mesh_.triangle_count(); ++t) {
      if (!std::ranges::binary_search(bodies, mesh_.body_of(mesh_.shell_of[t]))) continue;
      TopoDS_Shell& shell = shells[mesh_.shell_of[t]];
      if (shell.IsNull()) builder_.MakeShell(shell);
      builder_.Add(shell, faces_[t] = face_of(t));
    }
    std::map<int, TopoDS_Solid> solids;
    for (auto& [index, shell] : shells) {
      TopoDS_Solid& solid = solids[mesh_.body_of(index)];
      if (solid.IsNull()) builder_.MakeSolid(solid);
      shell.Closed(true);
      builder_.Add(solid, shell);
    }
    ShapeList list;
    for (const auto& entry : solids) list.Append(entry.second);
    return list;
  }

  /// By triangle.
  const std::map<int, TopoDS_Face>& faces() const { return faces_; }

 private:
  const TopoDS_Vertex& vertex_of(int v) {
    TopoDS_Vertex& vertex = vertices_[v];
    if (vertex.IsNull()) builder_.MakeVertex(vertex, to_xyz(mesh_.vertices[v]), ::Precision::Confusion());
    return vertex;
  }

  TopoDS_Shape edge_of(int h) {
    if (const auto twin = edges_.find(mesh_.twins[h]); twin != edges_.end()) return twin->second.Reversed();
    return edges_[h] = BRepBuilderAPI_MakeEdge(vertex_of(mesh_.from(h)), vertex_of(mesh_.to(h))).Edge();
  }

  TopoDS_Face face_of(int t) {
    TopoDS_Wire wire;
    builder_.MakeWire(wire);
    for (int h = 3 * t; h < 3 * t + 3; ++h) builder_.Add(wire, edge_of(h));
    TopoDS_Face face;
    builder_.MakeFace(face, new Geom_Plane(to_xyz(mesh_.corners(t)[0]), to_xyz(normalized(mesh_.area_vector(t)))),
                      ::Precision::Confusion());
    builder_.Add(face, wire);
    return face;
  }

  const SurfaceMesh& mesh_;
  BRep_Builder builder_;
  std::map<int, TopoDS_Vertex> vertices_;
  std::map<int, TopoDS_Edge> edges_;
  std::map<int, TopoDS_Face> faces_;
};

void add_triangles(const TopoDS_Face& face, int source, Fused& fused) {
  TopLoc_Location place;
  const auto mesh = BRep_Tool::Triangulation(face, place);
  const bool reversed = face.Orientation() == TopAbs_REVERSED;
  for (int t = 1; !mesh.IsNull() && t <= mesh->NbTriangles(); ++t) {
    const auto corner = [&](int k) { return to_vec(mesh->Node(mesh->Triangle(t)(k))); };
    fused.triangles.push_back({corner(1), corner(reversed ? 3 : 2), corner(reversed ? 2 : 3)});
    fused.sources.push_back(source);
  }
}

/// Takes the first solids as arguments, and the others as tools.
template <class Operation>
Fused combine_here(const SurfaceMesh& mesh, std::span<const int> bodies, int first_tool, double fuzz) {
  Faceter faceter(mesh);
  ShapeList tools = faceter.solids_of(bodies);
  ShapeList arguments;
  for (; arguments.Extent() < first_tool; tools.RemoveFirst()) arguments.Append(tools.First());
  Operation operation;
  operation.SetArguments(arguments);
  operation.SetTools(tools);
  operation.SetFuzzyValue(fuzz);
  operation.SetCheckInverted(false);
  operation.SetUseOBB(true);
  operation.SetRunParallel(true);
  operation.Build();
  if (operation.HasErrors()) return {};
  // Planes within lines get no other vertices than their corners.
  const BRepMesh_IncrementalMesh mesher(operation.Shape(), fuzz);
  IndexedShapes kept;
  TopExp::MapShapes(operation.Shape(), TopAbs_FACE, kept);
  std::vector<bool> is_drawn(kept.Extent() + 1);
  Fused fused;
  for (const auto& [triangle, face] : faceter.faces()) {
    ShapeList pieces = operation.Modified(face);
    pieces.Append(face);
    for (const TopoDS_Shape& piece : pieces)
      if (const int index = kept.FindIndex(piece); index > 0 && !is_drawn[index]) {
        is_drawn[index] = true;
        add_triangles(TopoDS::Face(kept(index)), triangle, fused);
      }
  }
  for (TopExp_Explorer solid(operation.Shape(), TopAbs_SOLID); solid.More(); solid.Next()) ++fused.bodies;
  return fused;
}

}  // namespace

auto fields_of(Fused& fused) { return std::tie(fused.triangles, fused.sources, fused.bodies); }

std::optional<Fused> fuse_shells(const SurfaceMesh& mesh, std::span<const int> bodies, double fuzz, double seconds) {
  auto fused = with_occt([&] { return combine_here<BRepAlgoAPI_Fuse>(mesh, bodies, 1, fuzz); }, seconds);
  return fused && fused->bodies > 0 ? std::move(fused) : std::nullopt;
}

std::optional<Fused> cut_shells(const SurfaceMesh& mesh, std::span<const int> bodies, int kept, double fuzz,
                                double seconds) {
  auto cut = with_occt([&] { return combine_here<BRepAlgoAPI_Cut>(mesh, bodies, kept, fuzz); }, seconds);
  return cut && cut->bodies > 0 ? std::move(cut) : std::nullopt;
}

}  // namespace trueup
