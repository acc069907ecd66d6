#include "io/drawing/dxf_entities.hpp"

#include "geometry/plane_spline.hpp"

namespace trueup::drawing {
namespace {

constexpr int kRational = 4;
constexpr int kPlanar = 8;

/// Bounds the polyline that stands for an ellipse, whatever the tolerance.
constexpr double kMostChords = 20'000;

/// The vertices of a polyline, each with the bulge of the side after it.
std::vector<std::pair<Vec2, double>> vertices_of(std::span<const Piece> pieces) {
  std::vector<std::pair<Vec2, double>> vertices;
  for (const Piece& piece : pieces)
    vertices.emplace_back(piece.from, piece.arc() ? std::tan(piece.arc()->sweep / 4) : 0);
  if (pieces.back().to != pieces.front().from) vertices.emplace_back(pieces.back().to, 0);
  return vertices;
}

std::vector<Piece> chords_of(const Piece& piece, double tolerance) {
  const double step = std::sqrt(8 * tolerance / norm(piece.arc()->oval.major));
  const double count = std::clamp(std::ceil(std::abs(piece.arc()->sweep) / step), 4.0, kMostChords);
  const std::vector<Vec2> points = points_on(piece, static_cast<int>(count));
  std::vector<Piece> chords;
  for (int i = 1; i < count_of(points); ++i) chords.push_back({points[i - 1], points[i]});
  return chords;
}

class EntityWriter {
 public:
  EntityWriter(const Style& style, bool modern) : style_(style), modern_(modern), z_(style.elevation) {}

  std::vector<Record> write(std::span<const Piece> pieces, double tolerance) const {
    const Piece& first = pieces[0];
    if (first.bezier()) return {spline(joined(pieces))};
    if (pieces.size() > 1) return modern_ ? std::vector{light_polyline(pieces)} : polyline(pieces);
    if (first.is_straight()) return {line(first)};
    if (first.arc()->oval.is_circle()) return {circle(counterclockwise(first))};
    return modern_ ? std::vector{ellipse(counterclockwise(first))} : polyline(chords_of(first, tolerance));
  }

 private:
  static Arc counterclockwise(const Piece& piece) {
    return piece.arc()->sweep > 0 ? *piece.arc() : *reversed(piece).arc();
  }

  Record begin(const char* type, const char* subclass) const {
    Record record{type};
    if (modern_) record.add(code::kSubclass, "AcDbEntity");
    record.add(code::kLayer, style_.properties.at(code::kLayer));
    for (const auto& [code, value] : style_.properties) {
      if (code != code::kLayer) record.add(code, value);
    }
    if (modern_) record.add(code::kSubclass, subclass);
    return record;
  }

  Record line(const Piece& piece) const {
    Record record = begin("LINE", "AcDbLine");
    record.add(10, piece.from, z_);
    record.add(11, piece.to, z_);
    return record;
  }

  Record circle(const Arc& arc) const {
    Record record = begin(arc.is_whole() ? "CIRCLE" : "ARC", "AcDbCircle");
    record.add(10, arc.oval.centre, z_);
    record.add(40, norm(arc.oval.major));
    if (arc.is_whole()) return record;
    if (modern_) record.add(code::kSubclass, "AcDbArc");
    record.add(50, wrapped(arc.start) / kDegree);
    record.add(51, wrapped(arc.start + arc.sweep) / kDegree);
    return record;
  }

  Record ellipse(const Arc& arc) const {
    Record record = begin("ELLIPSE", "AcDbEllipse");
    record.add(10, arc.oval.centre, z_);
    record.add(11, arc.oval.major, 0);
    record.add(40, arc.oval.ratio);
    record.add(41, arc.is_whole() ? 0 : wrapped(arc.start));
    record.add(42, arc.is_whole() ? kTurn : wrapped(arc.start + arc.sweep));
    return record;
  }

  Record spline(const Nurbs& nurbs) const {
    const bool rational = Bezier{{}, nurbs.weights}.is_rational();
    Record record = begin("SPLINE", "AcDbSpline");
    record.add(code::kExtrusion, {}, 1);
    record.add(code::kFlags, std::to_string(kPlanar | (rational ? kRational : 0)));
    record.add(71, std::to_string(nurbs.degree));
    record.add(72, std::to_string(nurbs.knots.size()));
    record.add(73, std::to_string(nurbs.controls.size()));
    record.add(74, "0");
    for (const double knot : nurbs.knots) record.add(40, knot);
    for (int i = 0; rational && i < count_of(nurbs.weights); ++i) record.add(41, nurbs.weights[i]);
    for (const Vec2& control : nurbs.controls) record.add(10, control, z_);
    return record;
  }

  Record light_polyline(std::span<const Piece> pieces) const {
    const auto vertices = vertices_of(pieces);
    Record record = begin("LWPOLYLINE", "AcDbPolyline");
    record.add(90, std::to_string(vertices.size()));
    record.add(code::kFlags, vertices.size() == pieces.size() ? "1" : "0");
    if (z_ != 0) record.add(38, z_);
    for (const auto& [point, bulge] : vertices) {
      record.add(10, point.x);
      record.add(20, point.y);
      if (bulge != 0) record.add(42, bulge);
    }
    return record;
  }

  std::vector<Record> polyline(std::span<const Piece> pieces) const {
    const auto vertices = vertices_of(pieces);
    const Tag layer{code::kLayer, style_.properties.at(code::kLayer)};
    std::vector<Record> records{begin("POLYLINE", "AcDb2dPolyline")};
    records[0].add(66, "1");
    records[0].add(10, {}, z_);
    records[0].add(code::kFlags, vertices.size() == pieces.size() ? "1" : "0");
    for (const auto& [point, bulge] : vertices) {
      Record& vertex = records.emplace_back(Record{"VERTEX", {layer}});
      vertex.add(10, point, z_);
      if (bulge != 0) vertex.add(42, bulge);
    }
    records.push_back({"SEQEND", {layer}});
    return records;
  }

  const Style& style_;
  bool modern_;
  double z_;
};

}  // namespace

std::vector<Record> records_of(const Stroke& stroke, const Style& style, bool modern, double tolerance) {
  std::vector<Record> records = EntityWriter(style, modern).write(stroke.pieces, tolerance);
  for (const auto& [code, value] : style.extended) records[0].add(code, value);
  return records;
}

}  // namespace trueup::drawing
