#include "io/drawing/dxf_curves.hpp"

#include <fmt/core.h>

#include "geometry/plane_spline.hpp"
#include "io/limits.hpp"

namespace trueup::drawing {
namespace {

/// A slope or a difference in height below this is left by an exporter's arithmetic.
constexpr double kFlat = 1e-9;

/// An ellipse's parameters are printed, so a whole turn may be off by this much.
constexpr double kWholeTurnSlack = 1e-6;

constexpr int kClosed = 1;
constexpr int kSpatial = 8;
constexpr int kMeshes = 16 | 64;
constexpr int kSplineFrame = 16;  ///< Of a vertex: a control point, which is not drawn.

struct Vertex {
  Vec3 point;
  double bulge = 0;
};

Vec2 flat(const Vec3& p) { return {p.x, p.y}; }

bool is_level(std::span<const Vec3> points) {
  return std::ranges::all_of(points, [&](const Vec3& p) { return std::abs(p.z - points[0].z) <= kFlat; });
}

std::optional<FlatCurve> placed(std::vector<Piece> pieces, const std::optional<Level>& level) {
  if (pieces.empty() || !level) return std::nullopt;
  return FlatCurve{std::move(pieces), *level};
}

std::vector<Vec3> points_of(const Record& record, int x_code) {
  std::vector<Vec3> points;
  for (const Tag& tag : record.tags) {
    if (tag.code == x_code) points.push_back({tag.number()});
    if (tag.code == x_code + 10 && !points.empty()) points.back().y = tag.number();
    if (tag.code == x_code + 20 && !points.empty()) points.back().z = tag.number();
  }
  return points;
}

std::vector<double> numbers_of(const Record& record, int code) {
  std::vector<double> numbers;
  for (const Tag& tag : record.tags) {
    if (tag.code == code) numbers.push_back(tag.number());
  }
  return numbers;
}

bool is_wide(const Record& record) {
  return std::ranges::any_of(record.tags, [](const Tag& tag) {
    return (tag.code == 40 || tag.code == 41 || tag.code == 43) && tag.number() != 0;
  });
}

std::vector<Piece> sides_of(std::span<const Vertex> vertices, bool closed) {
  std::vector<Piece> pieces;
  for (int i = 0; i < count_of(vertices) - (closed ? 0 : 1); ++i) {
    const Vec2 from = flat(vertices[i].point);
    const Vec2 to = flat(vertices[(i + 1) % vertices.size()].point);
    if (from != to) pieces.push_back(bulged(from, to, vertices[i].bulge));
  }
  return pieces;
}

std::optional<FlatCurve> line_of(const Record& record) {
  const std::array ends{record.point(10), record.point(11)};
  if (!is_level(ends) || flat(ends[0]) == flat(ends[1])) return std::nullopt;
  return FlatCurve{{{flat(ends[0]), flat(ends[1])}}, {{}, ends[0].z}};
}

std::optional<FlatCurve> arc_of(const Record& record) {
  const Vec3 centre = record.point(10);
  const double radius = record.number(40);
  const double degrees = record.type == "ARC" ? record.number(51) - record.number(50) : 360;
  if (radius <= 0 || degrees == 0) return std::nullopt;
  const double sweep = wrapped(degrees, 0, 360) * kDegree;
  const Arc arc{{flat(centre), {radius, 0}}, record.number(50) * kDegree, sweep == 0 ? kTurn : sweep};
  return placed({piece_of(arc)}, level_of(record, centre.z));
}

/// Unlike an arc's, its points are in world coordinates. The extrusion only says which way it runs.
std::optional<FlatCurve> ellipse_of(const Record& record) {
  const Vec3 centre = record.point(10);
  const Vec2 major = flat(record.point(11));
  const double ratio = record.number(40, 1);
  const double start = record.number(41);
  const double span = record.number(42, kTurn) - start;
  const auto level = level_of(record, 0);
  if (!level || ratio <= 0 || major == Vec2{} || span == 0) return std::nullopt;
  const double sweep = std::abs(wrapped(span, -kPi)) < kWholeTurnSlack ? kTurn : wrapped(span);
  const Vec2 minor = level->placement.x.x * ratio * quarter_turned(major);
  return FlatCurve{{piece_of(arc_from_conjugates(flat(centre), major, minor, start, sweep))}, {{}, centre.z}};
}

std::optional<FlatCurve> light_polyline_of(const Record& record) {
  std::vector<Vertex> vertices;
  for (const Tag& tag : record.tags) {
    if (tag.code == 10) vertices.push_back({{tag.number()}});
    if (tag.code == 20 && !vertices.empty()) vertices.back().point.y = tag.number();
    if (tag.code == 42 && !vertices.empty()) vertices.back().bulge = tag.number();
  }
  if (is_wide(record)) return std::nullopt;
  return placed(sides_of(vertices, record.integer(code::kFlags) & kClosed), level_of(record, record.number(38)));
}

std::optional<FlatCurve> polyline_of(Entity entity) {
  const int flags = entity[0].integer(code::kFlags);
  if ((flags & kMeshes) || std::ranges::any_of(entity, is_wide)) return std::nullopt;
  std::vector<Vertex> vertices;
  std::vector<Vec3> points;
  for (const Record& record : entity) {
    if (record.type != "VERTEX" || (record.integer(code::kFlags) & kSplineFrame)) continue;
    points.push_back(record.point(10));
    vertices.push_back({points.back(), record.number(42)});
  }
  if (points.empty() || !is_level(points)) return std::nullopt;
  return placed(sides_of(vertices, flags & kClosed),
                flags & kSpatial ? Level{{}, points[0].z} : level_of(entity[0], entity[0].number(30)));
}

Nurbs nurbs_of(const Record& record, std::span<const Vec3> controls) {
  Nurbs spline{record.integer(71, 3), numbers_of(record, 40), {}, numbers_of(record, 41)};
  for (const Vec3& control : controls) spline.controls.push_back(flat(control));
  if (spline.weights.empty()) spline.weights.assign(controls.size(), 1);
  if (spline.degree < 1 || spline.degree > io::kHighestSplineDegree) {
    record.fail(fmt::format("has the degree {}, outside 1 to {}", spline.degree, io::kHighestSplineDegree));
  }
  if (count_of(spline.knots) != count_of(controls) + spline.degree + 1 || spline.weights.size() != controls.size()) {
    record.fail(fmt::format("of degree {} has {} knots and {} weights for {} control points", spline.degree,
                            spline.knots.size(), spline.weights.size(), controls.size()));
  }
  if (!std::ranges::is_sorted(spline.knots)) record.fail("has knots that fall");
  return spline;
}

std::optional<FlatCurve> fitted_spline_of(const Record& record) {
  const std::vector<Vec3> fit_points = points_of(record, 11);
  std::vector<Vec2> points;
  for (const Vec3& p : fit_points) {
    if (points.empty() || points.back() != flat(p)) points.push_back(flat(p));
  }
  if (points.size() < 2 || !is_level(fit_points)) return std::nullopt;
  if ((record.integer(code::kFlags) & kClosed) && points.back() != points.front()) points.push_back(points.front());
  const auto tangent = [&](int code) {
    return flat(record.point(code)) == Vec2{} ? std::nullopt : std::optional(flat(record.point(code)));
  };
  return placed(spline_through(points, tangent(12), tangent(13)), Level{{}, fit_points[0].z});
}

std::optional<FlatCurve> spline_of(const Record& record) {
  const std::vector<Vec3> controls = points_of(record, 10);
  if (controls.empty()) return fitted_spline_of(record);
  const Nurbs spline = nurbs_of(record, controls);
  if (!is_level(controls) || std::ranges::min(spline.weights) <= 0) return std::nullopt;
  return placed(spans_of(spline), Level{{}, controls[0].z});
}

}  // namespace

std::optional<Level> level_of(const Record& record, double z) {
  const Vec3 normal = record.point(code::kExtrusion, {0, 0, 1});
  if (norm(flat(normal)) > kFlat * std::abs(normal.z)) return std::nullopt;
  // By the arbitrary axis algorithm, a plane seen from below has its x axis reversed.
  return normal.z < 0 ? Level{Affine::scaling(-1, 1), -z} : Level{{}, z};
}

std::optional<FlatCurve> curve_of(Entity entity) {
  const Record& record = entity[0];
  std::optional<FlatCurve> curve;
  if (record.type == "LINE") curve = line_of(record);
  if (record.type == "ARC" || record.type == "CIRCLE") curve = arc_of(record);
  if (record.type == "ELLIPSE") curve = ellipse_of(record);
  if (record.type == "LWPOLYLINE") curve = light_polyline_of(record);
  if (record.type == "POLYLINE") curve = polyline_of(entity);
  if (record.type == "SPLINE") curve = spline_of(record);
  return curve && record.number(code::kThickness) == 0 ? curve : std::nullopt;
}

}  // namespace trueup::drawing
