#include "brep/shapes.hpp"

namespace trueup::brep {
namespace {

/// The middles of twice as many strips as the surface needs pieces, so that none lies on the face's border.
std::vector<double> lines_across(const Outline& outline, int direction) {
  const double low = outline.bounds()[0][direction];
  const double high = outline.bounds()[1][direction];
  std::vector<double> lines(outline.chart().pieces(direction, (outline.chart().is_free_form() ? 1 : 2) * (high - low)));
  for (int i = 0; i < count_of(lines); ++i) lines[i] = mix(low, high, (i + 0.5) / count_of(lines));
  return lines;
}

std::vector<Probe> probes_of(const Outline& outline) {
  const Chart& chart = outline.chart();
  std::vector<Probe> probes;
  for (int along = chart.is_ruled() ? 1 : 0; along < 2; ++along) {
    const double low = outline.bounds()[0][along];
    const double high = outline.bounds()[1][along];
    const int pieces = chart.pieces(along, (high - low) / (chart.is_free_form() ? 2 : 1));
    for (const double line : lines_across(outline, 1 - along))
      for (int i = 0; i < pieces; ++i) {
        Probe probe{{line, line}, {line, line}};
        probe.from[along] = mix(low, high, 1.0 * i / pieces);
        probe.to[along] = mix(low, high, (i + 1.0) / pieces);
        const auto path = [&](double t) { return chart.at(mix(probe.from, probe.to, t)); };
        probe.span = chart.is_ruled() ? Span{0, 1, path(0), path(1)} : span_of(path, 0, 1, path(0), path(1));
        probes.push_back(probe);
      }
  }
  return probes;
}

/// A wall may wind through many turns, so it is searched a few at a time.
std::optional<Fold> fold_of(const Outline& outline, const FittedSpline& spline) {
  constexpr int kControlsPerPiece = 40;
  const int pieces = spline.is_wall ? 1 + spline.surface.size(0) / kControlsPerPiece : 1;
  const auto& [low, high] = outline.bounds();
  const auto jet = [&](const Vec2& uv) { return outline.chart().jet(uv); };
  if (pieces == 1) return find_fold(jet, {low, high}, spline.surface);
  for (int i = 0; i < pieces; ++i) {
    const std::array<Vec2, 2> piece{
        {{mix(low.x, high.x, 1.0 * i / pieces), low.y}, {mix(low.x, high.x, (i + 1.0) / pieces), high.y}}};
    if (const auto fold = find_fold(jet, piece, spline.surface)) return fold;
  }
  return std::nullopt;
}

}  // namespace

FaceShape shape_of(const Shapes& shapes, FaceId id, const Vec3& origin) {
  FaceShape shape{Outline(shapes.solid, id, origin)};
  const Outline& outline = shape.outline;
  for (const EdgeId edge : shapes.solid.edges_of(id)) shape.box.add(shapes[edge].trace.box());
  for (const double gap : outline.gaps()) shape.gap = std::max(shape.gap, gap);
  if (!outline.chart().is_flat()) shape.probes = probes_of(outline);
  // A ruled face lies within the hull of its edges and its apex. Another bulges between its probes as it does along
  // them.
  if (!outline.chart().is_ruled() || outline.held_poles()[0])
    for (const Probe& probe : shape.probes)
      for (const Vec3& end : {probe.span.from, probe.span.to}) shape.box.add(Box{end, end}.grown(2 * probe.span.sag));
  shape.box = shape.box.grown(shape.gap);
  if (const auto& spline = shapes.solid.faces[id].spline; spline && !spline->surface.sweep)
    shape.fold = fold_of(outline, *spline);
  constexpr int kPerArc = 8;
  shapes.work += outline.chart().cost() * kPerArc * (outline.arc_count() + count_of(shape.probes));
  return shape;
}

}  // namespace trueup::brep
