#include "exchange/occt/replay.hpp"

#include <BRepAdaptor_Surface.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeSolid.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepFill_Generator.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <BRepLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <ElCLib.hxx>
#include <GProp_GProps.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Circ.hxx>
#include <gp_Pln.hxx>

#include "exchange/occt/occt_geometry.hpp"
#include "exchange/occt/occt_session.hpp"
#include "exchange/occt/shape_collections.hpp"

namespace trueup {
namespace {

using history::Replay;
using history::Tool;

TopoDS_Wire wire_of(const history::Contour& contour, const Frame& plane) {
  const auto lifted = [&](const Vec2& point) { return point_of(plane.global({point.x, point.y, 0})); };
  BRepBuilderAPI_MakeWire wire;
  for (const history::Stroke& stroke : contour) {
    if (!stroke.is_arc()) {
      wire.Add(BRepBuilderAPI_MakeEdge(lifted(stroke.from), lifted(stroke.to)));
      continue;
    }
    // OpenCASCADE turns an arc into a torus only if its circle starts at the point farthest from the axis.
    const gp_Circ circle(
        gp_Ax2(lifted(stroke.carrier.centre), direction_of(stroke.sweep * plane.z), direction_of(plane.x)),
        stroke.carrier.radius);
    const double start = ElCLib::Parameter(circle, lifted(stroke.from));
    wire.Add(BRepBuilderAPI_MakeEdge(
        circle, start,
        start + (stroke.is_circle() ? kTurn : wrapped(ElCLib::Parameter(circle, lifted(stroke.to)) - start))));
  }
  return wire.Wire();
}

std::vector<TopoDS_Face> faces_of(const history::Profile& profile, const Frame& plane) {
  std::vector<TopoDS_Face> faces;
  for (const history::Contour& contour : profile) {
    const TopoDS_Wire wire = wire_of(contour, plane);
    if (area_of(contour) > 0)
      faces.push_back(BRepBuilderAPI_MakeFace(gp_Pln(point_of(plane.origin), direction_of(plane.z)), wire));
    if (area_of(contour) <= 0) faces.back() = BRepBuilderAPI_MakeFace(faces.back(), wire);
  }
  return faces;
}

Frame level_of(const Tool& tool, double level) {
  Frame plane = tool.motion.frame;
  plane.origin += level * plane.z;
  return plane;
}

TopoDS_Shape tapered(const Tool& tool) {
  BRepFill_Generator walls;
  BRepBuilderAPI_Sewing sewing;
  for (const double level : {tool.low, tool.high}) {
    const TopoDS_Wire wire = wire_of(tool.profile_at(level)[0], level_of(tool, level));
    walls.AddWire(wire);
    sewing.Add(BRepBuilderAPI_MakeFace(wire, true));
  }
  walls.Perform();
  sewing.Add(walls.Shell());
  sewing.Perform();
  TopoDS_Solid solid = BRepBuilderAPI_MakeSolid(TopoDS::Shell(sewing.SewedShape()));
  BRepLib::OrientClosedSolid(solid);
  return solid;
}

void add_solids(const Tool& tool, ShapeList& solids) {
  const Frame& frame = tool.motion.frame;
  if (tool.flare != 0) return (void)solids.Append(tapered(tool));
  for (const TopoDS_Face& face :
       faces_of(tool.profile,
                tool.motion.revolves ? Frame{frame.origin, frame.x, frame.z, -frame.y} : level_of(tool, tool.low)))
    solids.Append(tool.motion.revolves
                      ? BRepPrimAPI_MakeRevol(face, gp_Ax1(point_of(frame.origin), direction_of(frame.z))).Shape()
                      : BRepPrimAPI_MakePrism(face, gp_Vec(direction_of(frame.z)) * (tool.high - tool.low)).Shape());
}

TopoDS_Shape unified(const TopoDS_Shape& shape) {
  ShapeUpgrade_UnifySameDomain unifier(shape, true, true, true);
  unifier.Build();
  return unifier.Shape();
}

template <class Operation>
TopoDS_Shape combined(const TopoDS_Shape& part, const ShapeList& tools) {
  ShapeList arguments;
  arguments.Append(part);
  Operation operation;
  operation.SetArguments(arguments);
  operation.SetTools(tools);
  operation.SetToFillHistory(false);
  operation.Build();
  return unified(operation.Shape());
}

TopoDS_Shape swept(TopoDS_Shape part, std::span<const Tool> tools) {
  ShapeList solids;
  for (const Tool& tool : tools) add_solids(tool, solids);
  if (part.IsNull()) {
    part = solids.First();
    solids.RemoveFirst();
  }
  if (solids.IsEmpty()) return part;
  return tools[0].cuts ? combined<BRepAlgoAPI_Cut>(part, solids) : combined<BRepAlgoAPI_Fuse>(part, solids);
}

TopoDS_Edge edge_nearest(const IndexedShapes& edges, const Vec3& point, double reach) {
  std::pair<double, TopoDS_Edge> best{reach, {}};
  const TopoDS_Vertex vertex = BRepBuilderAPI_MakeVertex(point_of(point));
  for (int i = 1; i <= edges.Extent(); ++i) {
    Bnd_Box box;
    BRepBndLib::Add(edges(i), box);
    box.Enlarge(best.first);
    if (box.IsOut(point_of(point))) continue;
    if (const BRepExtrema_DistShapeShape apart(vertex, edges(i)); apart.IsDone() && apart.Value() < best.first)
      best = {apart.Value(), TopoDS::Edge(edges(i))};
  }
  return best.second;
}

/// Null if it fails.
TopoDS_Shape blended(const TopoDS_Shape& part, const history::Program& program, const history::Step& step,
                     std::span<const FaceId> chains) {
  const double size = program.value(step.size);
  IndexedShapes edges;
  TopExp::MapShapes(part, TopAbs_EDGE, edges);
  ShapesByShape faces;
  TopExp::MapShapesAndAncestors(part, TopAbs_EDGE, TopAbs_FACE, faces);
  try {
    BRepFilletAPI_MakeFillet fillet(part);
    BRepFilletAPI_MakeChamfer chamfer(part);
    for (const auto& [point, chain] : step.edges) {
      if (std::ranges::count(chains, chain) == 0) continue;
      const TopoDS_Edge edge = edge_nearest(edges, program.value(point), size);
      if (edge.IsNull()) return {};
      step.type == StepType::fillet ? fillet.Add(size, edge)
                                    : chamfer.Add(size, size, edge, TopoDS::Face(faces.FindFromKey(edge).First()));
    }
    const TopoDS_Shape result = step.type == StepType::fillet ? fillet.Shape() : chamfer.Shape();
    return BRepCheck_Analyzer(result).IsValid() ? unified(result) : TopoDS_Shape{};
  } catch (const Standard_Failure&) {
    return {};
  }
}

/// With those chains that it can make.
TopoDS_Shape finished(const TopoDS_Shape& part, const history::Program& program, const history::Step& step,
                      std::vector<FaceId>& failed) {
  std::vector<FaceId> all;
  all.reserve(step.edges.size());
  for (const history::BrokenEdge& edge : step.edges) all.push_back(edge.chain);
  sort_unique(all);
  std::vector<FaceId> chains = all;
  TopoDS_Shape result = blended(part, program, step, chains);
  if (result.IsNull())
    std::erase_if(chains, [&](FaceId chain) {
      return all.size() == 1 || blended(part, program, step, {&chain, 1}).IsNull();
    });
  if (result.IsNull() && !chains.empty() && chains != all) result = blended(part, program, step, chains);
  if (result.IsNull()) chains.clear();
  std::ranges::set_difference(all, chains, std::back_inserter(failed));
  return result.IsNull() ? part : result;
}

void survey(const TopoDS_Face& face, Replay& replay) {
  constexpr int kPoints = 5;
  GProp_GProps mass;
  BRepGProp::SurfaceProperties(face, mass);
  Replay::Face& own = replay.faces.emplace_back(Replay::Face{mass.Mass()});
  TopLoc_Location location;
  const auto mesh = BRep_Tool::Triangulation(face, location);
  std::vector<std::pair<double, gp_XY>> middles;
  for (int t = 1; !mesh.IsNull() && t <= mesh->NbTriangles(); ++t) {
    std::array<Vec3, 3>& corners = replay.triangles.emplace_back();
    gp_XY middle;
    for (int k = 0; k < 3; ++k) {
      const int node = mesh->Triangle(t)(k + 1);
      corners[k] = to_vec(mesh->Node(node).Transformed(location.Transformation()));
      middle += mesh->UVNode(node).XY() / 3;
    }
    middles.emplace_back(norm(cross(corners[1] - corners[0], corners[2] - corners[0])), middle);
  }
  std::ranges::stable_sort(middles, std::greater{}, &std::pair<double, gp_XY>::first);
  const BRepAdaptor_Surface surface(face);
  for (const auto& [area, middle] : std::span(middles).first(std::min(kPoints, count_of(middles))))
    if (area > middles[0].first / 4) {
      gp_Pnt point;
      std::array<gp_Vec, 2> slopes;
      surface.D1(middle.X(), middle.Y(), point, slopes[0], slopes[1]);
      own.points.push_back({to_vec(point), normalized(to_vec(slopes[0].Crossed(slopes[1])))});
    }
}

Replay model(const history::Program& program, double size) {
  constexpr double kSag = 1e-3;  // of the size
  Replay replay;
  TopoDS_Shape part;
  for (const history::Step& step : program.steps) {
    part = step.is_blend() ? finished(part, program, step, replay.failed) : swept(part, program.tools_of(step));
  }
  IndexedShapes solids;
  TopExp::MapShapes(part, TopAbs_SOLID, solids);
  replay.is_valid = solids.Extent() == 1 && BRepCheck_Analyzer(part).IsValid();
  if (!replay.is_valid) return replay;
  GProp_GProps mass;
  BRepGProp::VolumeProperties(part, mass);
  replay.volume = mass.Mass();
  const BRepMesh_IncrementalMesh mesher(part, kSag * size);
  for (TopExp_Explorer faces(part, TopAbs_FACE); faces.More(); faces.Next())
    survey(TopoDS::Face(faces.Current()), replay);
  return replay;
}

}  // namespace

std::optional<Replay> replay(const history::Program& program, double size, double seconds) {
  return with_occt(
      [&] {
        try {
          return model(program, size);
        } catch (const Standard_Failure&) {
          return Replay{};
        }
      },
      seconds);
}

}  // namespace trueup
