#include "designs/survey.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <GProp_GProps.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>
#include <numeric>

#include "exchange/occt/shape_collections.hpp"
#include "geometry/primitive_ops.hpp"
#include "support/mesh_edits.hpp"
#include "support/modelling.hpp"

namespace trueup::designs {
namespace {

constexpr double kSag = 0.05;          // Millimetres; at most a quarter of how far a small design may stray.
constexpr double kChordAngle = 0.5;    // Radians.
constexpr double kSameSurface = 1e-6;  // Of the size.

template <class Coordinates>
Vec3 vec(const Coordinates& v) {
  return {v.X(), v.Y(), v.Z()};
}

double middle_of(const Adaptor3d_Surface& surface) {
  return (surface.FirstVParameter() + surface.LastVParameter()) / 2;
}

Vec3 point_on(const Adaptor3d_Surface& surface) { return vec(surface.Value(0, middle_of(surface))); }

/// The one that holds this angle about the tube, where a torus crosses its axis.
Torus sheet_of(const gp_Torus& torus, double angle) {
  const double side = torus.MajorRadius() + torus.MinorRadius() * std::cos(angle);
  return {vec(torus.Location()), vec(torus.Axis().Direction()), torus.MinorRadius(),
          std::copysign(torus.MajorRadius(), side)};
}

/// What shelling makes of a torus that crosses its axis.
std::optional<Primitive> offset_torus(const Adaptor3d_Surface& surface) {
  if (surface.BasisSurface()->GetType() != GeomAbs_Torus) return std::nullopt;
  Torus torus = sheet_of(surface.BasisSurface()->Torus(), middle_of(surface));
  torus.radius += offset_from(torus, point_on(surface)).distance;
  return torus;
}

/// A torus that crosses its axis is written as a revolved arc.
std::optional<Primitive> revolved_arc(const Adaptor3d_Surface& surface) {
  if (surface.BasisCurve()->GetType() != GeomAbs_Circle) return std::nullopt;
  const gp_Circ arc = surface.BasisCurve()->Circle();
  const Axis axis{vec(surface.AxeOfRevolution().Location()), vec(surface.AxeOfRevolution().Direction())};
  const Vec3 centre = vec(arc.Location());
  const Vec3 middle = point_on(surface);
  const Vec3 outward = normalized(middle - axis.foot(middle));
  return Torus{axis.foot(centre), axis.direction, arc.Radius(), dot(centre - axis.foot(centre), outward)};
}

std::optional<Primitive> primitive_of(const Adaptor3d_Surface& surface) {
  switch (surface.GetType()) {
    case GeomAbs_Plane:
      return Plane{vec(surface.Plane().Location()), vec(surface.Plane().Axis().Direction())};
    case GeomAbs_Cylinder: {
      const gp_Cylinder cylinder = surface.Cylinder();
      return Cylinder{vec(cylinder.Location()), vec(cylinder.Axis().Direction()), cylinder.Radius()};
    }
    case GeomAbs_Cone: {
      const gp_Cone cone = surface.Cone();
      const Vec3 middle = point_on(surface);
      const Vec3 axis = vec(cone.Axis().Direction());
      const Vec3 apex = vec(cone.Apex());
      return Cone{apex, dot(middle - apex, axis) > 0 ? axis : -axis, 0, std::abs(cone.SemiAngle())};
    }
    case GeomAbs_Sphere:
      return Sphere{vec(surface.Sphere().Location()), surface.Sphere().Radius()};
    case GeomAbs_Torus:
      return sheet_of(surface.Torus(), middle_of(surface));
    case GeomAbs_SurfaceOfRevolution:
      return revolved_arc(surface);
    case GeomAbs_OffsetSurface:
      return offset_torus(surface);
    default:
      return std::nullopt;
  }
}

Region region_of(const TopoDS_Face& face) {
  GProp_GProps properties;
  BRepGProp::SurfaceProperties(face, properties);
  Region region{.surface = primitive_of(BRepAdaptor_Surface(face)),
                .area = properties.Mass(),
                .centroid = vec(properties.CentreOfMass()),
                .mesh = test::triangles_of(face)};
  constexpr std::array kTypes{FaceType::plane, FaceType::cylinder, FaceType::cone, FaceType::sphere, FaceType::torus};
  if (region.surface) region.type = kTypes[region.surface->index()];
  return region;
}

void absorb(Region& region, const Region& other) {
  region.area += other.area;
  region.centroid = mix(region.centroid, other.centroid, other.area / region.area);
  region.mesh = test::together(std::move(region.mesh), other.mesh);
}

double size_of(const std::vector<Region>& faces) {
  Region whole;
  for (const Region& face : faces) absorb(whole, face);
  double farthest = 0;
  for (const Vec3& vertex : whole.mesh.vertices) farthest = std::max(farthest, norm(vertex - whole.centroid));
  return 2 * farthest;
}

std::vector<Border> borders_between(const IndexedShapes& faces, const TopoDS_Shape& shape) {
  ShapesByShape faces_of_edge;
  TopExp::MapShapesAndUniqueAncestors(shape, TopAbs_EDGE, TopAbs_FACE, faces_of_edge);
  std::vector<Border> borders;
  for (int i = 1; i <= faces_of_edge.Extent(); ++i) {
    const ShapeList& sides = faces_of_edge(i);
    if (sides.Size() != 2) continue;
    const TopoDS_Edge& edge = TopoDS::Edge(faces_of_edge.FindKey(i));
    GProp_GProps properties;
    BRepGProp::LinearProperties(edge, properties);
    const GeomAbs_CurveType type = BRepAdaptor_Curve(edge).GetType();
    borders.push_back({faces.FindIndex(sides.First()) - 1, faces.FindIndex(sides.Last()) - 1, properties.Mass(),
                       type == GeomAbs_Line, type == GeomAbs_Circle});
  }
  return borders;
}

/// By face: the first of its region.
std::vector<int> leaders_of(const std::vector<Region>& faces, const std::vector<Border>& borders, double tolerance) {
  std::vector<int> leaders(faces.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  for (const Border& border : borders) {
    const Region& left = faces[border.left];
    const Region& right = faces[border.right];
    if (left.type != right.type || !left.carries(right, tolerance) || !right.carries(left, tolerance)) continue;
    const auto [kept, lost] = std::minmax({leaders[border.left], leaders[border.right]});
    std::ranges::replace(leaders, lost, kept);
  }
  return leaders;
}

void join_into_regions(const std::vector<Region>& faces, const std::vector<Border>& borders, Survey& survey) {
  const std::vector<int> leaders = leaders_of(faces, borders, kSameSurface * survey.size);
  std::vector<int> region_of_face;
  for (int face = 0; face < count_of(faces); ++face) {
    if (leaders[face] == face) {
      region_of_face.push_back(count_of(survey.regions));
      survey.regions.push_back(faces[face]);
    } else {
      region_of_face.push_back(region_of_face[leaders[face]]);
      absorb(survey.regions[region_of_face.back()], faces[face]);
    }
  }
  for (Border border : borders) {
    border.left = region_of_face[border.left];
    border.right = region_of_face[border.right];
    if (border.left == border.right) continue;
    survey.regions[border.left].perimeter += border.length;
    survey.regions[border.right].perimeter += border.length;
    survey.borders.push_back(border);
  }
}

}  // namespace

bool Region::carries(const Region& other, double tolerance) const {
  return surface && !other.mesh.vertices.empty() && largest_distance(*surface, other.mesh.vertices) <= tolerance;
}

Survey survey(const TopoDS_Shape& shape) {
  // A shape keeps its triangles, and a later mesher would take them over.
  const TopoDS_Shape copy = BRepBuilderAPI_Copy(shape);
  Survey result{.facts = test::facts_of(copy)};
  const BRepMesh_IncrementalMesh tessellation(copy, kSag, false, kChordAngle);
  IndexedShapes indexed;
  TopExp::MapShapes(copy, TopAbs_FACE, indexed);
  std::vector<Region> faces;
  for (int i = 1; i <= indexed.Extent(); ++i) faces.push_back(region_of(TopoDS::Face(indexed(i))));
  result.faces = count_of(faces);
  result.size = size_of(faces);
  join_into_regions(faces, borders_between(indexed, copy), result);
  return result;
}

}  // namespace trueup::designs
