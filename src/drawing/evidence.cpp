#include "drawing/evidence.hpp"

namespace trueup::drawing {
namespace {

/// Exporters step evenly, but for a shorter last step. A chord this many times the usual is a flat on a shaft.
constexpr double kWidestStep = 2.5;

/// Any isosceles trapezoid has a circle, so three chords must also be equal, to this share.
constexpr int kDoubtfulChords = 3;
constexpr double kEqualSteps = 0.02;

/// How far past each end of a run the input is looked at, as a share of the run's length.
constexpr double kLookAhead = 0.25;

/// There a smooth curve has left a circle by 5 to 10 times the fit's error, so an abrupt end must show more.
constexpr double kLeastDeparture = 15;

/// This many times the error, or the tolerance if that is larger, is abrupt in itself.
constexpr double kAbruptDeparture = 100;

/// Between the two, the curvature must change by this share, or a line's direction by this angle.
constexpr double kCurvatureJump = 0.3;
constexpr double kKink = 2 * kDegree;

/// Nearly any short cubic is close to some ellipse. One that sweeps less must fit to the rounding.
constexpr double kLeastEllipseSweep = 75 * kDegree;

/// An error below this share of the tolerance is luck, and no measure of the noise.
constexpr double kLeastError = 0.05;

double curvature_at(const Oval& oval, const Vec2& point) {
  return cross(oval.major, oval.minor()) / std::pow(norm(oval.velocity(oval.parameter_of(point))), 3);
}

/// How far the input must be from the piece, `ahead` past its end, to show a corner or a new curvature.
double telling_departure(const Piece& piece, const Vec2& end, double ahead) {
  if (!piece.arc()) return kKink * ahead;
  return kCurvatureJump * std::min(curvature_at(piece.arc()->oval, end) * square(ahead) / 2, ahead);
}

/// The input's points beyond the run's finish (`side` 1) or start (-1), up to the first that is `reach` away.
std::vector<Vec2> points_beyond(const Run& run, const Chain& chain, int side, double reach) {
  const int size = count_of(chain.elements);
  const std::vector<Sample>& own = chain.elements[side > 0 ? run.first + run.count - 1 : run.first].samples;
  const double own_step = norm(own[1].point - own[0].point);
  std::vector<Vec2> points;
  for (int step = 0; step < size - run.count; ++step) {
    const int index = side > 0 ? run.first + run.count + step : run.first - 1 - step;
    if (!chain.closed && (index < 0 || index >= size)) break;
    const Element& element = chain.elements[(index + size) % size];
    const std::vector<Sample>& samples = element.samples;
    // A flat has both its ends on the circle.
    const bool is_flat =
        element.piece.is_straight() && norm(element.piece.to - element.piece.from) > kWidestStep * own_step;
    if (step == 0 && is_flat) points.push_back(element.piece.at(0.5));
    for (int i = 1; i < count_of(samples); ++i) {
      points.push_back(samples[side > 0 ? i : count_of(samples) - 1 - i].point);
      if (norm(points.back() - (side > 0 ? run.piece.to : run.piece.from)) >= reach) return points;
    }
  }
  return points;
}

bool ends_abruptly(const Run& run, const Chain& chain, int side, double reach, double error, double tolerance) {
  const std::vector<Vec2> beyond = points_beyond(run, chain, side, reach);
  if (beyond.empty()) return true;
  const Vec2 end = side > 0 ? run.piece.to : run.piece.from;
  const Vec2 inside = run.piece.at(side > 0 ? 1 - kLookAhead : kLookAhead);
  const bool turns_back = dot(beyond.front() - end, end - inside) < 0;
  double departure = 0;
  for (const Vec2& point : beyond) departure = std::max(departure, distance_to(run.piece, point));
  if (turns_back || departure > kAbruptDeparture * std::max(error, tolerance)) return true;
  return departure > kLeastDeparture * error &&
         departure > telling_departure(run.piece, end, norm(beyond.back() - end));
}

}  // namespace

std::optional<double> sag_of(const Arc& arc, std::span<const Element> chords, const Rules& rules) {
  const Oval& oval = arc.oval;
  std::vector<double> steps;
  double sag = 0;
  for (const Element& chord : chords) {
    const double from = oval.parameter_of(chord.piece.from);
    const double step = wrapped(oval.parameter_of(chord.piece.to) - from, -kPi);
    steps.push_back(std::abs(step));
    sag = std::max(sag,
                   (1 - std::cos(step / 2)) * cross(oval.major, oval.minor()) / norm(oval.velocity(from + step / 2)));
  }
  const auto [narrowest, widest] = std::ranges::minmax(steps);
  // Half a side less lets rounding pass, but not the next coarser polygon.
  if (widest > kTurn / (rules.min_sides - 0.5)) return std::nullopt;
  if (sag <= rules.tolerance) return sag;
  if (widest > kWidestStep * quantile(steps, 0.5)) return std::nullopt;
  if (count_of(chords) <= kDoubtfulChords && widest - narrowest > kEqualSteps * widest) return std::nullopt;
  return sag;
}

bool stands_out(const Run& run, const Chain& chain, const Rules& rules) {
  double error = kLeastError * rules.tolerance;
  double length = 0;
  bool free_form = false;
  for (const Element& element : std::span(chain.elements).subspan(run.first, run.count)) {
    free_form |= element.piece.bezier() != nullptr;
    for (int i = 0; i < count_of(element.samples); ++i) {
      error = std::max(error, distance_to(run.piece, element.samples[i].point));
      if (i > 0) length += norm(element.samples[i].point - element.samples[i - 1].point);
    }
  }
  const bool short_ellipse =
      kind_of(run.piece) == Kind::ellipse && std::abs(run.piece.arc()->sweep) < kLeastEllipseSweep;
  if (short_ellipse && error > kLeastError * rules.tolerance) return false;
  // Whoever states a tolerance wants fewer segments within it. A spline is one already.
  if (rules.tolerance_is_given && !free_form) return true;
  const auto abrupt = [&](int side) {
    return ends_abruptly(run, chain, side, kLookAhead * length, error, rules.tolerance);
  };
  return abrupt(1) && abrupt(-1);
}

}  // namespace trueup::drawing
