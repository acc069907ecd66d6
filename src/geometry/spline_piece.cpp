#include "geometry/spline_piece.hpp"

namespace trueup {
namespace {

/// The polar form of the curve's cubic at `within`, by de Boor's algorithm.
Vec3 blossom(const SplineCurve<Vec3>& curve, double within, std::span<const double> arguments) {
  const int first = cubic_basis(curve.knots, within).first;
  std::array<Vec3, 4> points;
  std::copy_n(curve.controls.begin() + first, points.size(), points.begin());
  for (int level = 1; level <= 3; ++level)
    for (int i = 3; i >= level; --i) {
      const double low = curve.knots[first + i];
      points[i] =
          mix(points[i - 1], points[i], (arguments[level - 1] - low) / (curve.knots[first + i + 4 - level] - low));
    }
  return points[3];
}

}  // namespace

SplineCurve<Vec3> piece_between(const SplineCurve<Vec3>& curve, double from, double to) {
  if (from > to) {
    SplineCurve<Vec3> piece = piece_between(curve, to, from);
    std::ranges::reverse(piece.controls);
    std::ranges::reverse(piece.knots);
    for (double& knot : piece.knots) knot = -knot;
    return piece;
  }
  // A knot this near to an end, as a share of a span, changes nothing, and a reader may take the two for one.
  constexpr double kCrowded = 1e-3;
  const double margin = kCrowded * (curve.knots.back() - curve.knots.front()) / count_of(curve.controls);
  SplineCurve<Vec3> piece{std::vector(4, from)};
  std::ranges::copy_if(curve.knots, std::back_inserter(piece.knots),
                       [&](double knot) { return knot > from + margin && knot < to - margin; });
  piece.knots.insert(piece.knots.end(), 4, to);
  const int count = count_of(piece.knots) - 4;
  for (int i = 0; i < count; ++i) {
    const int span = std::clamp(i + 1, 3, count - 1);
    piece.controls.push_back(
        blossom(curve, (piece.knots[span] + piece.knots[span + 1]) / 2, std::span(piece.knots).subspan(i + 1, 3)));
  }
  return piece;
}

}  // namespace trueup
