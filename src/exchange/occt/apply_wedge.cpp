#include "exchange/occt/apply_wedge.hpp"

#include <BOPAlgo_Splitter.hxx>
#include <BOPTools_AlgoTools.hxx>
#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Curve2d.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepGProp_Face.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepTools_WireExplorer.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <gp_Cone.hxx>
#include <gp_Cylinder.hxx>
#include <gp_Pln.hxx>
#include <gp_Sphere.hxx>
#include <gp_Torus.hxx>

#include "exchange/occt/occt_geometry.hpp"
#include "exchange/occt/occt_session.hpp"
#include "exchange/occt/shape_collections.hpp"
#include "exchange/occt/transfer_step.hpp"

namespace trueup {
namespace {

using brep::Pieces;
using brep::Wedge;

std::vector<TopoDS_Shape> parts_of(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) {
  std::vector<TopoDS_Shape> parts;
  for (TopExp_Explorer part(shape, type); part.More(); part.Next()) parts.push_back(part.Current());
  return parts;
}

Bnd_Box box_of(const TopoDS_Shape& shape) {
  Bnd_Box box;
  BRepBndLib::Add(shape, box);
  return box;
}

TopoDS_Shape solid_of(const Wedge& wedge) {
  const Motion& motion = wedge.motion;
  BRepBuilderAPI_MakePolygon polygon;
  for (const Vec2& corner : wedge.polygon) polygon.Add(point_of(motion.at(corner, wedge.low)));
  polygon.Close();
  const TopoDS_Face face = BRepBuilderAPI_MakeFace(polygon.Wire(), true);
  return motion.revolves
             ? BRepPrimAPI_MakeRevol(face, axes_of(motion.frame).Axis(), wedge.high - wedge.low).Shape()
             : BRepPrimAPI_MakePrism(face, gp_Vec(direction_of(motion.frame.z)) * (wedge.high - wedge.low)).Shape();
}

/// All of a surface within `reach` of a point, with its seam on the far side.
TopoDS_Shape face_on(const Primitive& surface, const Vec3& point, double reach) {
  if (const auto* plane = std::get_if<Plane>(&surface))
    return BRepBuilderAPI_MakeFace(gp_Pln(point_of(projected(surface, point)), direction_of(plane->axis)), -reach,
                                   reach, -reach, reach);
  if (const auto* ball = std::get_if<Sphere>(&surface))
    return BRepBuilderAPI_MakeFace(gp_Sphere(axes_of(Frame::about(ball->origin, kAskew)), ball->radius));
  const Axis axis = *axis_of(surface);
  const double height = dot(point - axis.origin, axis.direction);
  const gp_Ax3 axes = axes_of(Frame::about(axis.origin, axis.direction, axis.origin - point + 1e-3 * reach * kAskew));
  if (const auto* torus = std::get_if<Torus>(&surface))
    return torus->major_radius > torus->radius
               ? BRepBuilderAPI_MakeFace(gp_Torus(axes, torus->major_radius, torus->radius)).Face()
               : TopoDS_Face{};
  if (const auto* cone = std::get_if<Cone>(&surface))
    return BRepBuilderAPI_MakeFace(gp_Cone(axes, cone->half_angle, cone->radius), 0, kTurn,
                                   -cone->radius / std::sin(cone->half_angle), std::abs(height) + 4 * reach);
  return BRepBuilderAPI_MakeFace(gp_Cylinder(axes, radius_of(surface)), 0, kTurn, height - reach, height + reach);
}

TopoDS_Shape cells_of(const Wedge& wedge, double fuzz) {
  const TopoDS_Shape whole = solid_of(wedge);
  if (wedge.fences.empty()) return whole;
  const Vec3 middle = wedge.motion.at(wedge.polygon[1], (wedge.low + wedge.high) / 2);
  double reach = 0;
  for (const Vec2& corner : wedge.polygon)
    for (const double share : {0.0, 0.25, 0.75, 1.0})
      reach = std::max(reach, 2 * norm(wedge.motion.at(corner, mix(wedge.low, wedge.high, share)) - middle));
  BOPAlgo_Splitter splitter;
  splitter.AddArgument(whole);
  for (const Primitive& fence : wedge.fences)
    if (const TopoDS_Shape face = face_on(fence, middle, reach); !face.IsNull()) splitter.AddTool(face);
  splitter.SetFuzzyValue(fuzz);
  splitter.Perform();
  return splitter.HasErrors() ? whole : splitter.Shape();
}

class PieceReader {
 public:
  Pieces pieces;

  void add(const TopoDS_Face& face, FaceId source) {
    Pieces::Face piece{source};
    const TopoDS_Face forward = TopoDS::Face(face.Oriented(TopAbs_FORWARD));
    for (const TopoDS_Shape& wire : parts_of(forward, TopAbs_WIRE)) {
      Loop loop;
      for (BRepTools_WireExplorer edge(TopoDS::Wire(wire), forward); edge.More(); edge.Next()) {
        if (BRep_Tool::Degenerated(edge.Current()) || edge.Current().Orientation() > TopAbs_REVERSED) continue;
        loop.push_back({id_of(edge.Current()), edge.Current().Orientation() == face.Orientation()});
        if (!source) piece.normal = normal_beside(edge.Current(), face);
      }
      if (face.Orientation() == TopAbs_REVERSED) std::ranges::reverse(loop);
      if (!loop.empty()) piece.loops.push_back(std::move(loop));
    }
    pieces.faces.push_back(std::move(piece));
  }

 private:
  static Axis normal_beside(const TopoDS_Edge& edge, const TopoDS_Face& face) {
    const BRepAdaptor_Curve2d curve(edge, face);
    const gp_Pnt2d uv = curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2);
    gp_Pnt point;
    gp_Vec normal;
    BRepGProp_Face(face).Normal(uv.X(), uv.Y(), point, normal);
    return {to_vec(point), normalized(to_vec(normal))};
  }

  CornerId id_of(const TopoDS_Vertex& vertex) {
    if (vertices_.Add(vertex) > count_of(pieces.corners)) pieces.corners.push_back(to_vec(BRep_Tool::Pnt(vertex)));
    return {vertices_.FindIndex(vertex) - 1};
  }

  EdgeId id_of(const TopoDS_Edge& edge) {
    constexpr int kSteps = 32;
    if (edges_.Add(edge) > count_of(pieces.edges)) {
      Pieces::Edge& own =
          pieces.edges.emplace_back(Pieces::Edge{id_of(TopExp::FirstVertex(edge)), id_of(TopExp::LastVertex(edge))});
      const BRepAdaptor_Curve curve(edge);
      const int steps = curve.GetType() == GeomAbs_Line ? 1 : kSteps;
      for (int i = 0; i <= steps; ++i)
        own.points.push_back(to_vec(curve.Value(mix(curve.FirstParameter(), curve.LastParameter(), 1.0 * i / steps))));
    }
    return {edges_.FindIndex(edge) - 1};
  }

  IndexedShapes vertices_;
  IndexedShapes edges_;
};

/// Cuts a wedge's cells and the faces near them by each other. The cells on the blend then change sides: the new
/// boundary is what either they or the body have, but not both.
class Overlay {
 public:
  Overlay(const Transferred& read, std::span<const FaceId> ids, const Wedge& wedge, double fuzz)
      : wedge_(wedge), cells_(cells_of(wedge, fuzz)), faces_(parts_of(read.shape, TopAbs_FACE)) {
    Bnd_Box reach = box_of(cells_);
    reach.Enlarge(fuzz);
    TopoDS_Compound near;
    BRep_Builder().MakeCompound(near);
    for (const TopoDS_Shape& face : faces_)
      if (!reach.IsOut(box_of(face))) BRep_Builder().Add(near, face);
    builder_.AddArgument(near);
    builder_.AddArgument(cells_);
    builder_.SetFuzzyValue(fuzz);
    builder_.Perform();
    for (size_t i = 0; i < ids.size(); ++i)
      for (const TopoDS_Shape& face : parts_of(read.faces[i], TopAbs_FACE))
        for (const TopoDS_Shape& image : images_of(face)) sources_.Bind(image, ids[i].index);
  }

  /// Empty if the blend is still there.
  Pieces boundary() {
    if (builder_.HasErrors()) return {};
    std::vector<TopoDS_Shape> faces;
    for (const TopoDS_Shape& face : faces_)
      for (const TopoDS_Shape& image : images_of(face))
        faces.push_back(!image.IsEqual(face) && BOPTools_AlgoTools::IsSplitToReverse(image, face, builder_.Context())
                            ? image.Reversed()
                            : image);
    for (const TopoDS_Shape& face : faces_of_cells(faces))
      if (std::erase(faces, face.Reversed()) == 0) faces.push_back(face);
    PieceReader reader;
    for (const TopoDS_Shape& face : faces) {
      if (source_of(face) == wedge_.blend) return {};
      reader.add(TopoDS::Face(face), source_of(face));
    }
    return std::move(reader.pieces);
  }

 private:
  std::vector<TopoDS_Shape> images_of(const TopoDS_Shape& shape) {
    const ShapeList& changed = builder_.Modified(shape);
    std::vector<TopoDS_Shape> pieces;
    for (const TopoDS_Shape& piece : changed) pieces.push_back(piece);
    return pieces.empty() ? std::vector{shape} : pieces;
  }

  FaceId source_of(const TopoDS_Shape& face) const {
    return sources_.IsBound(face) ? FaceId{sources_(face)} : FaceId{};
  }

  /// Of those that lie against the blend, facing out of the material that they add, or into what they cut.
  std::vector<TopoDS_Shape> faces_of_cells(std::span<const TopoDS_Shape> boundary) {
    const auto covers_blend = [&](const TopoDS_Shape& face) {
      return source_of(face) == wedge_.blend && std::ranges::count(boundary, face.Reversed()) > 0;
    };
    std::vector<TopoDS_Shape> all;
    for (const TopoDS_Shape& whole : parts_of(cells_, TopAbs_SOLID))
      for (const TopoDS_Shape& cell : images_of(whole)) {
        std::vector<TopoDS_Shape> faces = parts_of(wedge_.cuts ? cell.Reversed() : cell, TopAbs_FACE);
        std::erase_if(faces, [](const TopoDS_Shape& face) { return face.Orientation() > TopAbs_REVERSED; });
        if (std::ranges::any_of(faces, covers_blend)) all.insert(all.end(), faces.begin(), faces.end());
      }
    return all;
  }

  const Wedge& wedge_;
  TopoDS_Shape cells_;
  std::vector<TopoDS_Shape> faces_;
  BOPAlgo_Builder builder_;
  NumberByShape sources_;
};

}  // namespace

std::optional<Pieces> apply_wedge(const std::string& step, std::span<const FaceId> ids, const Wedge& wedge, double fuzz,
                                  double seconds) {
  return with_occt(
      [&] {
        try {
          const Transferred read = transfer_step(step);
          return read.faces.size() == ids.size() ? Overlay(read, ids, wedge, fuzz).boundary() : Pieces{};
        } catch (const Standard_Failure&) {
          return Pieces{};
        }
      },
      seconds);
}

}  // namespace trueup
