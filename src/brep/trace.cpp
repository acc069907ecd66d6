#include "brep/trace.hpp"

namespace trueup::brep {
namespace {

constexpr double kArcStep = 20 * kDegree;

double share_of(double along, double squared) { return squared > 0 ? std::clamp(along / squared, 0.0, 1.0) : 0; }

}  // namespace

Nearest nearest_to(const Span& span, const Vec3& point) {
  const Vec3 chord = span.to - span.from;
  const double share = share_of(dot(point - span.from, chord), dot(chord, chord));
  return {norm(span.from + share * chord - point), share};
}

Nearest nearest_between(const Span& a, const Span& b) {
  const Vec3 one = a.to - a.from;
  const Vec3 other = b.to - b.from;
  const Vec3 normal = cross(one, other);
  const double start = share_of(dot(cross(b.from - a.from, other), normal), dot(normal, normal));
  const double second = nearest_to(b, a.from + start * one).first;
  const Nearest back = nearest_to(a, b.from + second * other);
  return {back.distance, back.first, second};
}

std::vector<double> divide(const Curve& curve) {
  if (curve.is_line()) return {curve.first, curve.last};
  const auto* ellipse = std::get_if<Ellipse>(&curve.shape);
  if (ellipse == nullptr) return curve.sample_parameters();
  const double steps = std::max(1.0, std::ceil(std::min(curve.last - curve.first, 2 * kTurn) / kArcStep));
  std::vector<double> parameters;
  for (int i = 0; i <= steps; ++i) parameters.push_back(mix(curve.first, curve.last, i / steps));
  return parameters;
}

Trace::Trace(const Curve& curve) : spans_(1) {
  const std::vector<double> parameters = divide(curve);
  std::vector<Vec3> points;
  points.reserve(parameters.size());
  for (const double t : parameters) points.push_back(curve.at(t));
  spans_.reserve(2 * points.size() - 3);
  fill(curve, 0, parameters, points);
}

void Trace::fill(const Curve& curve, int node, std::span<const double> parameters, std::span<const Vec3> points) {
  Span span{parameters.front(), parameters.back(), points.front(), points.back()};
  if (points.size() == 2) {
    if (!curve.is_line())
      span = span_of([&](double t) { return curve.at(t); }, span.first, span.last, span.from, span.to);
    for (const Vec3& end : points) box_.add(Box{end, end}.grown(span.sag));
  } else {
    const size_t middle = points.size() / 2;
    span.halves = count_of(spans_);
    spans_.resize(spans_.size() + 2);
    fill(curve, span.halves, parameters.first(middle + 1), points.first(middle + 1));
    fill(curve, span.halves + 1, parameters.subspan(middle), points.subspan(middle));
    span.sag =
        nearest_to(span, points[middle]).distance + std::max(spans_[span.halves].sag, spans_[span.halves + 1].sag);
  }
  spans_[node] = span;
}

std::array<Span, 2> Trace::halves(const Curve& curve, const Span& span) const {
  if (span.halves != kNone) return {spans_[span.halves], spans_[span.halves + 1]};
  if (!curve.is_line()) return halves_of([&](double t) { return curve.at(t); }, span);
  const Vec3 middle = mix(span.from, span.to, 0.5);
  return {Span{span.first, span.middle(), span.from, middle}, Span{span.middle(), span.last, middle, span.to}};
}

double Trace::distance(const Curve& curve, const Span& span, const Vec3& point, double reach) const {
  const double to_chord = nearest_to(span, point).distance;
  if (!(to_chord - span.sag <= reach)) return INFINITY;
  if (8 * span.sag <= reach) return to_chord <= reach ? to_chord : INFINITY;
  const auto [one, other] = halves(curve, span);
  return std::min(distance(curve, one, point, reach), distance(curve, other, point, reach));
}

}  // namespace trueup::brep
