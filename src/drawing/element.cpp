#include "drawing/element.hpp"

namespace trueup::drawing {
namespace {

/// Even, so that the middle is a sample. A cubic's distance from a conic peaks at most 4% above these samples'.
constexpr int kStepsPerCurve = 24;

/// No polynomial is a circle. The usual cubic for a quarter misses by 2.7e-4 of the radius, and for a slim
/// ellipse the quarter is no longer than its major radius. A share of the Bézier's length.
constexpr double kBezierShare = 3e-4;

/// A point is rounded in two coordinates, and so are the two ends that its curve is drawn through. Relative
/// coordinates add up a few roundings more.
constexpr double kRoundingsPerTolerance = 6;

/// The least tolerance, as a share of the drawing's size: coordinates often passed through float32 on their way.
constexpr double kLeastShare = 2e-7;

/// The greatest. Digits as coarse as that are a grid that the designer drew on.
constexpr double kGreatestShare = 3e-4;

/// A drawing's size is taken from this share of its points, so that a stray entity far away does not count.
constexpr double kBulkShare = 0.9;

double size_of(std::span<const Path> paths) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Path& path : paths) {
    for (const Piece& piece : path.pieces) {
      for (const Vec2& p : points_on(piece, 4)) {
        xs.push_back(p.x);
        ys.push_back(p.y);
      }
    }
  }
  const auto extent = [](const std::vector<double>& values) {
    return quantile(values, (1 + kBulkShare) / 2) - quantile(values, (1 - kBulkShare) / 2);
  };
  return xs.empty() ? 0 : std::hypot(extent(xs), extent(ys));
}

}  // namespace

Element element_of(const Piece& piece, int path, const Rules& rules) {
  const std::vector<Vec2> points = points_on(piece, piece.is_straight() ? 1 : kStepsPerCurve);
  const bool approximates = piece.bezier() && !piece.bezier()->is_rational();
  double allowance = rules.tolerance;
  for (int i = 1; i < count_of(points) && approximates && !rules.tolerance_is_given; ++i) {
    allowance += kBezierShare * norm(points[i] - points[i - 1]);
  }
  Element element{piece, {}, {path}};
  for (int i = 0; i < count_of(points); ++i) {
    element.samples.push_back({points[i], allowance, !approximates || 2 * i % kStepsPerCurve == 0});
  }
  return element;
}

double estimate_tolerance(std::span<const Path> paths, double rounding) {
  const double size = size_of(paths);
  return std::clamp(kRoundingsPerTolerance * rounding, kLeastShare * size, kGreatestShare * size);
}

}  // namespace trueup::drawing
