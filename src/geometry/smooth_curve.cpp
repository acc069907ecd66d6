#include "geometry/smooth_curve.hpp"

#include "geometry/sparse_solve.hpp"

namespace trueup {

std::optional<SplineCurve<Vec2>> smooth_curve(std::span<const Vec2> points, int per_span) {
  std::vector<double> lengths{0};
  for (size_t i = 1; i < points.size(); ++i) lengths.push_back(lengths.back() + norm(points[i] - points[i - 1]));
  const size_t spans = std::max<size_t>(1, points.size() / per_span);
  SplineCurve<Vec2> curve{std::vector<double>(4, 0)};
  for (size_t i = 1; i < spans; ++i) curve.knots.push_back(lengths[i * points.size() / spans]);
  curve.knots.insert(curve.knots.end(), 4, lengths.back());

  std::vector<SparseEntry> entries;
  std::vector<Vec3> right(spans + 3);
  for (size_t i = 0; i < points.size(); ++i) {
    const CubicBasis basis = cubic_basis(curve.knots, lengths[i]);
    for (int a = 0; a < 4; ++a) {
      right[basis.first + a] += basis.values[a] * Vec3{points[i].x, points[i].y, 0};
      for (int b = 0; b <= a; ++b)
        entries.push_back({basis.first + a, basis.first + b, basis.values[a] * basis.values[b]});
    }
  }
  const auto controls = solve_sparse(entries, right);
  if (!controls) return std::nullopt;
  for (const Vec3& control : *controls) curve.controls.push_back({control.x, control.y});
  return curve;
}

SplineCurve<Vec2> extended(SplineCurve<Vec2> curve, double before, double after) {
  for (const bool at_end : {false, true}) {
    const auto knot = [&](int k) -> double& { return curve.knots[at_end ? count_of(curve.knots) - 1 - k : k]; };
    const auto control = [&](int i) -> Vec2& { return curve.controls[at_end ? count_of(curve.controls) - 1 - i : i]; };
    const double end = knot(0) + (at_end ? after : -before);
    // De Boor's scheme at the new end.
    for (int level = 3; level > 0; --level)
      for (int i = 0; i < level; ++i)
        control(i) = mix(control(i), control(i + 1), (end - knot(0)) / (knot(4 + i) - knot(0)));
    knot(0) = knot(1) = knot(2) = knot(3) = end;
  }
  return curve;
}

}  // namespace trueup
