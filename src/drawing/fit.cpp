#include "drawing/fit.hpp"

#include "drawing/oval_fit.hpp"

namespace trueup::drawing {
namespace {

/// The share of the allowance that samples may use. The rest is for the curve between them.
constexpr double kSampledShare = 0.95;

/// The exact samples alone are fitted if they are this many. An ellipse through five points would prove nothing.
constexpr int kFewestForCircle = 3;
constexpr int kFewestForEllipse = 7;

std::vector<Vec2> points_of(std::span<const Sample> samples, bool exact_only) {
  std::vector<Vec2> points;
  for (const Sample& sample : samples) {
    const bool repeats = !points.empty() && points.back() == sample.point;
    if (!repeats && (sample.exact || !exact_only)) points.push_back(sample.point);
  }
  return points;
}

Piece fit_line(std::span<const Vec2> points) {
  const Vec2 mean = mean_of(points);
  Vec2 doubled;  // Each offset with its angle doubled, so that opposite ones add up.
  for (const Vec2& point : points) {
    const Vec2 p = point - mean;
    doubled += {square(p.x) - square(p.y), 2 * p.x * p.y};
  }
  const Vec2 half = std::sqrt(norm(doubled)) * heading(std::atan2(doubled.y, doubled.x) / 2);
  return {mean - half, mean + half};
}

/// The exact samples give the designer's radius. All of them give the closer fit, which is tried second.
std::optional<Piece> fit_round(Kind kind, std::span<const Sample> samples, const std::optional<Ends>& ends) {
  const bool all_exact = std::ranges::all_of(samples, &Sample::exact);
  for (const bool exact_only : {true, false}) {
    const std::vector<Vec2> points = points_of(samples, exact_only);
    if (count_of(points) < (kind == Kind::circle ? kFewestForCircle : kFewestForEllipse)) continue;
    const auto oval = kind == Kind::circle ? fit_round_oval(points, ends) : fit_oval(points, ends);
    if (oval && carries(piece_of(Arc{*oval}), samples)) return piece_of(Arc{*oval});
    if (all_exact) break;
  }
  return std::nullopt;
}

bool runs_straight(const Vec2& from, const Vec2& to, std::span<const Sample> samples) {
  const double length = norm(to - from);
  double reached = 0;
  for (const Sample& sample : samples) {
    const double here = dot(sample.point - from, to - from) / length;
    if (!(here >= reached - sample.allowance && here <= length + sample.allowance)) return false;
    reached = std::max(reached, here);
  }
  return true;
}

/// The angle that the samples sweep from the parameter `start`; nothing if they turn back.
std::optional<double> sweep_of(const Oval& oval, double start, std::span<const Sample> samples) {
  double at = start;
  double low = start;
  double high = start;
  bool rises = true;
  bool falls = true;
  for (const Sample& sample : samples) {
    at += wrapped(oval.parameter_of(sample.point) - at, -kPi);
    const double slack = sample.allowance / norm(oval.velocity(at));
    rises &= at >= high - slack;
    falls &= at <= low + slack;
    low = std::min(low, at);
    high = std::max(high, at);
  }
  return rises != falls ? std::optional(at - start) : std::nullopt;
}

}  // namespace

std::optional<Kind> kind_of(const Piece& piece) {
  if (const Arc* arc = piece.arc()) return arc->oval.is_circle() ? Kind::circle : Kind::ellipse;
  return piece.is_straight() ? std::optional(Kind::line) : std::nullopt;
}

Foot foot_on(const Piece& carrier, const Vec2& point) {
  if (const Arc* arc = carrier.arc()) {
    const double t = arc->oval.parameter_of(point);
    const Vec2 velocity = arc->oval.velocity(t);
    return {arc->oval.at(t), velocity / norm(velocity)};
  }
  const Vec2 along = (carrier.to - carrier.from) / norm(carrier.to - carrier.from);
  return {point + cross(along, carrier.from - point) * quarter_turned(along), along};
}

double distance_to(const Piece& carrier, const Vec2& point) {
  const Arc* arc = carrier.arc();
  if (arc && arc->oval.is_circle()) return std::abs(norm(point - arc->oval.centre) - norm(arc->oval.major));
  return norm(foot_on(carrier, point).point - point);
}

bool carries(const Piece& carrier, std::span<const Sample> samples) {
  return std::ranges::all_of(samples, [&](const Sample& sample) {
    return distance_to(carrier, sample.point) <= kSampledShare * sample.allowance;
  });
}

std::optional<Piece> fit_carrier(Kind kind, std::span<const Sample> samples) {
  if (kind != Kind::line) return fit_round(kind, samples, std::nullopt);
  const Piece line = fit_line(points_of(samples, false));
  return carries(line, samples) ? std::optional(line) : std::nullopt;
}

std::optional<Piece> trimmed(const Piece& carrier, const Vec2& from, const Vec2& to, std::span<const Sample> samples) {
  if (carrier.is_straight()) return runs_straight(from, to, samples) ? std::optional(Piece{from, to}) : std::nullopt;
  const Oval& oval = carrier.arc()->oval;
  const double start = oval.parameter_of(from);
  const auto swept = sweep_of(oval, start, samples);
  if (!swept) return std::nullopt;
  if (from == to) {
    if (std::lround(std::abs(*swept) / kTurn) != 1) return std::nullopt;
    return piece_of(Arc{oval, start, std::copysign(kTurn, *swept)});
  }
  const double sweep = wrapped(oval.parameter_of(to) - start, *swept - kPi);
  return std::abs(sweep) < kTurn ? std::optional(Piece{from, to, Arc{oval, start, sweep}}) : std::nullopt;
}

std::optional<Piece> fit_between(Kind kind, const Vec2& from, const Vec2& to, std::span<const Sample> samples) {
  if (kind == Kind::line) {
    const Piece line{from, to};
    return from != to && carries(line, samples) ? trimmed(line, from, to, samples) : std::nullopt;
  }
  const auto carrier = fit_round(kind, samples, from == to ? std::nullopt : std::optional(Ends{from, to}));
  return carrier ? trimmed(*carrier, from, to, samples) : std::nullopt;
}

}  // namespace trueup::drawing
