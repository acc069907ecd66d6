#include "geometry/plane_curve.hpp"

namespace trueup::drawing {
namespace {

/// Axes that differ by less than this share differ by the arithmetic of a transform alone.
constexpr double kEqualAxes = 1e-12;

/// An arc with a smaller bulge has its centre so far off that a double no longer places its ends.
constexpr double kLeastBulge = 1e-8;

/// Each step gains as many digits as the point is nearer to the curve than the centre of curvature is.
constexpr int kFootSteps = 6;

Vec2 point_on(const Bezier& bezier, double t) {
  const int degree = count_of(bezier.controls) - 1;
  Vec2 sum;
  double weight = 0;
  double factor = 1;  // The binomial coefficient times t to the i; Horner's scheme supplies the powers of 1 - t.
  for (int i = 0; i <= degree; ++i) {
    sum = (1 - t) * sum + factor * bezier.weights[i] * bezier.controls[i];
    weight = (1 - t) * weight + factor * bezier.weights[i];
    factor *= t * (degree - i) / (i + 1);
  }
  return sum / weight;
}

}  // namespace

double Oval::parameter_of(const Vec2& point) const {
  const Vec2 offset = point - centre;
  double t = std::atan2(cross(major, offset), ratio * dot(major, offset));
  for (int step = 0; step < kFootSteps && !is_circle(); ++step) {
    const Vec2 along = velocity(t);
    t += std::clamp(dot(point - at(t), along) / dot(along, along), -ratio, ratio);
  }
  return t;
}

bool Bezier::is_rational() const {
  return std::ranges::any_of(weights, [&](double weight) { return std::abs(weight / weights[0] - 1) > kEqualAxes; });
}

Vec2 Piece::at(double t) const {
  if (t == 0) return from;
  if (t == 1) return to;
  if (const Arc* round = arc()) return round->oval.at(round->start + t * round->sweep);
  return bezier() ? point_on(*bezier(), t) : mix(from, to, t);
}

Piece piece_of(const Arc& arc) {
  const Vec2 from = arc.oval.at(arc.start);
  return {from, arc.is_whole() ? from : arc.oval.at(arc.start + arc.sweep), arc};
}

Piece piece_of(Bezier bezier) { return {bezier.controls.front(), bezier.controls.back(), std::move(bezier)}; }

Arc arc_from_conjugates(const Vec2& centre, const Vec2& u, const Vec2& v, double start, double sweep) {
  const double sense = cross(u, v) < 0 ? -1 : 1;
  const double apex = std::atan2(2 * dot(u, v), dot(u, u) - dot(v, v)) / 2;
  const Vec2 major = std::cos(apex) * u + std::sin(apex) * v;
  const double ratio = std::abs(cross(u, v)) / dot(major, major);
  if (ratio < 1 - kEqualAxes) return {{centre, major, ratio}, sense * (start - apex), sense * sweep};
  return {{centre, {norm(u), 0}}, std::atan2(u.y, u.x) + sense * start, sense * sweep};
}

Piece bulged(const Vec2& from, const Vec2& to, double bulge) {
  if (std::abs(bulge) < kLeastBulge) return {from, to};
  const Vec2 centre = mix(from, to, 0.5) + (1 - square(bulge)) / (4 * bulge) * quarter_turned(to - from);
  const Vec2 radial = from - centre;
  return {from, to, Arc{{centre, {norm(radial), 0}}, std::atan2(radial.y, radial.x), 4 * std::atan(bulge)}};
}

Piece reversed(Piece piece) {
  std::swap(piece.from, piece.to);
  if (auto* arc = std::get_if<Arc>(&piece.shape)) *arc = {arc->oval, arc->start + arc->sweep, -arc->sweep};
  if (auto* bezier = std::get_if<Bezier>(&piece.shape)) {
    std::ranges::reverse(bezier->controls);
    std::ranges::reverse(bezier->weights);
  }
  return piece;
}

Piece transformed(const Piece& piece, const Affine& map) {
  Piece result{map(piece.from), map(piece.to), piece.shape};
  if (const Arc* arc = piece.arc()) {
    const Oval& oval = arc->oval;
    result.shape =
        arc_from_conjugates(map(oval.centre), map.linear(oval.major), map.linear(oval.minor()), arc->start, arc->sweep);
  }
  if (auto* bezier = std::get_if<Bezier>(&result.shape)) {
    for (Vec2& control : bezier->controls) control = map(control);
  }
  return result;
}

std::vector<Vec2> points_on(const Piece& piece, int steps) {
  std::vector<Vec2> points(steps + 1);
  for (int i = 0; i <= steps; ++i) points[i] = piece.at(static_cast<double>(i) / steps);
  return points;
}

}  // namespace trueup::drawing
