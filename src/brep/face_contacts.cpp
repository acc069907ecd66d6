#include "brep/contacts.hpp"

namespace trueup::brep {
namespace {

constexpr int kMostSteps = 4000;
/// A path that goes so many gaps deep on both sides of a face crosses it for any reader.
constexpr double kSureDepth = 2;

/// A place at which a path comes within reach of a surface.
struct Approach {
  double t = 0;
  double distance = 0;
  double slope = 0;  ///< Of the height, where it passes through; else 0.
};

/// Follows the height of a path above a face's surface. With `only_through`, touching does not count.
template <class Path, class Halve, class Visit>
struct Follower {
  const FaceShape& face;
  const Path& path;
  const Halve& halve;
  const Visit& visit;
  double reach;
  bool only_through;
  int steps = 0;

  void follow(const Span& span) {
    if (!face.box.grown(span.sag + reach).meets_segment(span.from, span.to) || ++steps > kMostSteps) return;
    if (span.halves != kNone) return follow_halves(span);
    const Chart& chart = face.outline.chart();
    const Vec3 middle = path(span.middle());
    const double there = chart.height(middle);
    const double radius = std::max(norm(span.from - middle), norm(span.to - middle)) + 2 * span.sag;
    if (!(std::abs(there) <= radius + reach)) return;
    if (radius > reach && !chart.bends_little(span.from, span.to)) return follow_halves(span);

    const double start = chart.height(span.from);
    const double end = chart.height(span.to);
    const double bow = 2 * std::abs(there - (start + end) / 2);
    const double low = std::min({start, there, end}) - bow;
    const double high = std::max({start, there, end}) + bow;
    if (only_through ? low > 0 || high < 0 || std::max(high, -low) < reach : low > reach || high < -reach) return;
    if (4 * bow > reach && radius > reach / 4) return follow_halves(span);
    if (start * end < 0 && std::abs(end - start) > 4 * bow) {
      visit(Approach{mix(span.first, span.last, start / (start - end)), 0, (end - start) / (span.last - span.first)});
    } else if (!only_through) {
      for (const auto& [t, height] : {std::pair(span.first, start), {span.middle(), there}, {span.last, end}})
        if (std::abs(height) <= reach) visit(Approach{t, std::abs(height)});
    }
  }

  void follow_halves(const Span& span) {
    for (const Span& half : halve(span)) follow(half);
  }
};

template <class Path, class Halve, class Visit>
void follow(const Shapes& shapes, const FaceShape& face, const Path& path, const Span& span, const Halve& halve,
            double reach, bool only_through, const Visit& visit) {
  Follower<Path, Halve, Visit> follower{face, path, halve, visit, reach, only_through};
  follower.follow(span);
  if (follower.steps > 0) shapes.work += 2 * follower.steps * face.outline.chart().cost();
}

/// The height of a point above a face; nothing if its foot lies outside it.
std::optional<double> height_above(const FaceShape& face, const Vec3& point) {
  const Chart::Foot foot = face.outline.chart().locate(point);
  return face.outline.contains(foot.uv) ? std::optional(foot.height) : std::nullopt;
}

bool lie_on_both_sides(const FaceShape& face, const Vec3& a, const Vec3& b, double depth) {
  const auto one = height_above(face, a);
  const auto other = one ? height_above(face, b) : std::nullopt;
  return other && *one * *other < 0 && std::min(std::abs(*one), std::abs(*other)) > depth / 2 &&
         std::max(std::abs(*one), std::abs(*other)) < 2 * depth;
}

class EdgeOnFace {
 public:
  EdgeOnFace(const Shapes& shapes, EdgeId edge, FaceId face)
      : shapes_(shapes),
        edge_id_(edge),
        face_id_(face),
        edge_(shapes.solid.edges[edge]),
        face_(shapes[face]),
        gaps_(shapes[edge].gap() + kReadersResolution),
        reach_(kNearMiss * gaps_) {}

  std::optional<Fault> run() && {
    for (const CornerId corner : {edge_.from, edge_.to})
      if (!is_shared(corner))
        try_point(shapes_.solid.corners[corner].position, shapes_[corner].gap + kReadersResolution);
    const Trace& trace = shapes_[edge_id_].trace;
    follow(
        shapes_, face_, [&](double t) { return edge_.curve.at(t); }, trace.whole(),
        [&](const Span& span) { return trace.halves(edge_.curve, span); }, reach_, false,
        [&](const Approach& approach) { try_approach(approach); });
    return worst_;
  }

 private:
  bool is_shared(CornerId corner) const {
    return std::ranges::any_of(shapes_[corner].edges,
                               [&](EdgeId id) { return shapes_.solid.edges[id].bounds(face_id_); });
  }

  void report(FaultKind kind, const Vec3& place) { keep_worse(worst_, {kind, edge_.left, place, face_id_, edge_id_}); }

  void try_point(const Vec3& point, double gaps) {
    if (!face_.box.grown(kNearMiss * gaps).contains(point)) return;
    const double distance = std::abs(face_.outline.chart().height(point));
    if (distance <= kNearMiss * gaps && height_above(face_, point))
      report(distance <= gaps ? FaultKind::contact : FaultKind::near_miss, point);
  }

  /// Whether the edge is still leaving the face from a corner that the two share.
  bool is_leaving(double t) const {
    const Curve& curve = edge_.curve;
    const auto is_on_surface = [&](double at) {
      return std::abs(face_.outline.chart().height(curve.at(at))) <= 2 * reach_;
    };
    const bool is_early = 2 * t < curve.first + curve.last;
    const double end = is_early ? curve.first : curve.last;
    return is_shared(is_early ? edge_.from : edge_.to) && !is_on_surface((curve.first + curve.last) / 2) &&
           std::ranges::all_of(std::array{0.5, 0.25, 0.75},
                               [&](double share) { return is_on_surface(mix(end, t, share)); });
  }

  bool is_exactly_tangent(double t) const {
    const bool is_early = 2 * t < edge_.curve.first + edge_.curve.last;
    const Axis end = edge_.curve.departure(is_early);
    const Chart::Jet jet = face_.outline.chart().jet(face_.outline.chart().locate(end.origin).uv);
    return shapes_[is_early ? edge_.from : edge_.to].is_exact &&
           std::abs(dot(end.direction, normalized(cross(jet.du, jet.dv)))) <= kExact;
  }

  /// A reader's margin for what lies inside a face grows with the gaps of its edges and corners.
  bool is_by_border(const Vec3& place) const {
    if (face_.gap <= kReadersResolution) return false;
    const Solid& solid = shapes_.solid;
    return std::ranges::any_of(solid.edges_of(face_id_), [&](EdgeId id) {
      const Edge& border = solid.edges[id];
      const double margin = kNearMiss * (face_.outline.chart().is_free_form() ? face_.gap : shapes_[id].gap());
      const bool runs_on = (border.ends_at(edge_.from) || border.ends_at(edge_.to)) && is_behind(border, place);
      return !runs_on && std::isfinite(shapes_[id].trace.distance(border.curve, place, margin));
    });
  }

  /// Whether a point lies beyond the nearer end of an edge.
  static bool is_behind(const Edge& edge, const Vec3& point) {
    const bool at_start = norm(point - edge.curve.at_share(0)) < norm(point - edge.curve.at_share(1));
    const Axis end = edge.curve.departure(at_start);
    return dot(normalized(point - end.origin), end.direction) < -0.5;
  }

  void try_approach(const Approach& approach) {
    if (worst_ && worst_->kind == FaultKind::crossing) return;
    const Vec3 place = edge_.curve.at(approach.t);
    for (const CornerId corner : {edge_.from, edge_.to})
      if (norm(place - shapes_.solid.corners[corner].position) <= shapes_[corner].gap + gaps_) return;
    const Chart::Foot foot = face_.outline.chart().locate(place);
    if (std::abs(foot.height) > reach_) return;
    if (approach.slope == 0 && is_exactly_tangent(approach.t) && is_leaving(approach.t)) return;
    if (!face_.outline.contains(foot.uv)) {
      if (!worst_ && is_by_border(place))
        report(is_leaving(approach.t) ? FaultKind::graze : FaultKind::near_miss, place);
      return;
    }
    if (approach.slope == 0 && is_leaving(approach.t)) return report(FaultKind::graze, place);
    report(approach.distance <= gaps_ ? FaultKind::contact : FaultKind::near_miss, place);
    if (approach.slope == 0) return;
    const double depth = kSureDepth * (gaps_ + face_.gap);
    const double step = depth / std::abs(approach.slope);
    if (approach.t - step > edge_.curve.first && approach.t + step < edge_.curve.last &&
        lie_on_both_sides(face_, edge_.curve.at(approach.t - step), edge_.curve.at(approach.t + step), depth))
      report(FaultKind::crossing, place);
  }

  const Shapes& shapes_;
  EdgeId edge_id_;
  FaceId face_id_;
  const Edge& edge_;
  const FaceShape& face_;
  double gaps_;
  double reach_;
  std::optional<Fault> worst_;
};

}  // namespace

std::optional<Fault> find_contact(const Shapes& shapes, EdgeId edge, FaceId face) {
  return EdgeOnFace(shapes, edge, face).run();
}

int count_exits(const Shapes& shapes, const Span& ray, FaceId face) {
  const auto path = [&](double t) { return mix(ray.from, ray.to, t); };
  int exits = 0;
  follow(
      shapes, shapes[face], path, ray, [&](const Span& span) { return halves_of(path, span); },
      shapes.solid.precision.noise, false,
      [&](const Approach& approach) {
        if (approach.slope != 0 && height_above(shapes[face], path(approach.t))) exits += approach.slope > 0 ? 1 : -1;
      });
  return exits;
}

std::optional<Fault> find_contact(const Shapes& shapes, FaceId curved, FaceId face) {
  const Outline& own = shapes[curved].outline;
  const FaceShape& other = shapes[face];
  // A plane that cuts an open ruled face cuts its edges too.
  if (own.chart().is_ruled() && !own.wraps() && other.outline.chart().is_flat()) return std::nullopt;
  std::optional<Fault> worst;
  if (own.chart().is_ruled() && own.held_poles()[0]) {
    const Vec3 apex = own.chart().at(own.bounds()[0]);
    if (const auto height = height_above(other, apex); height && std::abs(*height) <= shapes.solid.precision.noise)
      worst = {FaultKind::near_miss, curved, apex, face};
  }
  const double depth = kSureDepth * (shapes[curved].gap + other.gap + shapes.solid.precision.noise);
  for (const Probe& probe : shapes[curved].probes) {
    const auto uv = [&](double t) { return mix(probe.from, probe.to, t); };
    const auto path = [&](double t) { return own.chart().at(uv(t)); };
    follow(
        shapes, other, path, probe.span, [&](const Span& span) { return halves_of(path, span); }, depth, true,
        [&](const Approach& approach) {
          const double step = depth / std::abs(approach.slope);
          if (step < 1 && own.contains(uv(approach.t - step)) && own.contains(uv(approach.t + step)) &&
              lie_on_both_sides(other, path(approach.t - step), path(approach.t + step), depth))
            keep_worse(worst, {FaultKind::crossing, curved, path(approach.t), face});
        });
    if (worst && worst->is_real()) break;
  }
  return worst;
}

}  // namespace trueup::brep
