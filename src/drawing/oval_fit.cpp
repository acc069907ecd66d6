#include "drawing/oval_fit.hpp"

#include "geometry/direct_fit.hpp"

namespace trueup::drawing {
namespace {

/// Each round weighs the points by the last one's gradients, and mends what the normal equations lost.
constexpr int kRounds = 3;

/// The largest radius, in spreads of the points. Beyond it a circle is a line, and an ellipse a parabola.
constexpr double kFlattestCircle = 1e4;
constexpr double kFlattestEllipse = 100;

/// Keeps a point at the centre, where the gradient vanishes, from outweighing the rest. In the local frame.
constexpr double kLeastGradient = 1e-3;

/// a x² + b x y + (1 - a) y² + d x + e y + f. Fixing the trace suits every ellipse, in any pose.
struct Conic {
  double a = 0.5, b = 0, d = 0, e = 0, f = 0;

  double value(const Vec2& p) const { return (a * p.x + b * p.y + d) * p.x + ((1 - a) * p.y + e) * p.y + f; }
  double weight(const Vec2& p) const {
    return 1 / (square(2 * a * p.x + b * p.y + d) + square(b * p.x + 2 * (1 - a) * p.y + e) + square(kLeastGradient));
  }
};

bool improve_free(Conic& conic, std::span<const Vec2> points, bool weighted) {
  NormalEquations<5> equations;
  for (const Vec2& p : points) {
    equations.add({square(p.x) - square(p.y), p.x * p.y, p.x, p.y, 1}, -conic.value(p), weighted ? conic.weight(p) : 1);
  }
  const auto x = equations.solve();
  if (x) conic = {conic.a + (*x)[0], conic.b + (*x)[1], conic.d + (*x)[2], conic.e + (*x)[3], conic.f + (*x)[4]};
  return x.has_value();
}

/// Among the conics through (-half, 0) and (half, 0).
bool improve_held(Conic& conic, std::span<const Vec2> points, bool weighted, double half) {
  conic.f = -conic.a * square(half);
  NormalEquations<3> equations;
  for (const Vec2& p : points) {
    const double across = square(p.x) - square(half) - square(p.y);
    equations.add({across, p.x * p.y, p.y}, -conic.value(p), weighted ? conic.weight(p) : 1);
  }
  const auto x = equations.solve();
  if (x) conic = {conic.a + (*x)[0], conic.b + (*x)[1], 0, conic.e + (*x)[2], -(conic.a + (*x)[0]) * square(half)};
  return x.has_value();
}

std::optional<Oval> oval_of(const Conic& conic, const Affine& to_world) {
  const auto [a, b, d, e, f] = conic;
  const double c = 1 - a;
  const double determinant = 4 * a * c - b * b;
  if (!(determinant > 0)) return std::nullopt;
  const Vec2 centre = Vec2{b * e - 2 * c * d, b * d - 2 * a * e} / determinant;
  const double depth = -conic.value(centre);
  const double gap = std::hypot(a - c, b);
  const double major = std::sqrt(2 * depth / (1 - gap));
  if (!(major > 0 && major < kFlattestEllipse)) return std::nullopt;
  const Vec2 axis = to_world.linear(major * heading(std::atan2(-b, c - a) / 2));
  return arc_from_conjugates(to_world(centre), axis, std::sqrt((1 - gap) / (1 + gap)) * quarter_turned(axis), 0, 0)
      .oval;
}

/// The centre lies on the ends' bisector, which leaves one unknown.
Circle2 circle_through(std::span<const Vec2> points, const Ends& ends) {
  const Vec2 across = quarter_turned(ends.to - ends.from);
  double power = 0;
  double height = 0;
  for (const Vec2& p : points) {
    power += dot(p - ends.from, p - ends.to) * dot(p - ends.from, across);
    height += 2 * square(dot(p - ends.from, across));
  }
  const Vec2 centre = mix(ends.from, ends.to, 0.5) + power / height * across;
  return {centre, norm(ends.from - centre)};
}

/// Gauss-Newton on the true distances, since the algebraic fit shrinks short arcs.
Circle2 refined(Circle2 circle, std::span<const Vec2> points) {
  for (int round = 0; round < kRounds; ++round) {
    NormalEquations<3> equations;
    for (const Vec2& p : points) {
      const Vec2 radial = p - circle.centre;
      equations.add({radial.x / norm(radial), radial.y / norm(radial), 1}, norm(radial) - circle.radius);
    }
    if (const auto x = equations.solve()) circle = {circle.centre + Vec2{(*x)[0], (*x)[1]}, circle.radius + (*x)[2]};
  }
  return circle;
}

}  // namespace

std::optional<Oval> fit_round_oval(std::span<const Vec2> points, const std::optional<Ends>& ends) {
  std::optional<Circle2> circle = ends ? circle_through(points, *ends) : fit_circle(points);
  if (circle && !ends) circle = refined(*circle, points);
  if (!circle || !(circle->radius > 0 && circle->radius < kFlattestCircle * spread_of(points))) return std::nullopt;
  return Oval{circle->centre, {circle->radius, 0}};
}

std::optional<Oval> fit_oval(std::span<const Vec2> points, const std::optional<Ends>& ends) {
  const double spread = spread_of(points);
  const Vec2 origin = ends ? mix(ends->from, ends->to, 0.5) : mean_of(points);
  const Vec2 chord = ends ? ends->to - ends->from : Vec2{1, 0};
  const Vec2 x = chord / norm(chord);
  std::vector<Vec2> local(points.size());
  std::ranges::transform(points, local.begin(), [&](const Vec2& p) {
    return Vec2{dot(x, p - origin), cross(x, p - origin)} / spread;
  });
  Conic conic;
  for (int round = 0; round < kRounds; ++round) {
    const bool solved = ends ? improve_held(conic, local, round > 0, norm(chord) / (2 * spread))
                             : improve_free(conic, local, round > 0);
    if (!solved) return std::nullopt;
  }
  return oval_of(conic, {spread * x, spread * quarter_turned(x), origin});
}

}  // namespace trueup::drawing
