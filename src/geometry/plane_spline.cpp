#include "geometry/plane_spline.hpp"

namespace trueup::drawing {
namespace {

/// Each sweep over the slopes' equations at least halves the error.
constexpr int kSweeps = 53;

/// The polar form of a span at `ends` times its last knot and otherwise its first: a Bézier point, times its weight.
Vec3 blossom(const Nurbs& spline, int span, int ends) {
  const int first = span - spline.degree;
  std::vector<Vec3> points;
  for (int i = first; i <= span; ++i) {
    points.push_back(spline.weights[i] * Vec3{spline.controls[i].x, spline.controls[i].y, 1});
  }
  for (int level = 1; level <= spline.degree; ++level) {
    const double t = spline.knots[level <= ends ? span + 1 : span];
    for (int i = spline.degree; i >= level; --i) {
      const double low = spline.knots[first + i];
      const double share = (t - low) / (spline.knots[span + 1 + i - level] - low);
      points[i] = (1 - share) * points[i - 1] + share * points[i];
    }
  }
  return points.back();
}

Bezier bezier_of(const Nurbs& spline, int span) {
  Bezier bezier;
  for (int i = 0; i <= spline.degree; ++i) {
    const Vec3 point = blossom(spline, span, i);
    bezier.controls.push_back(Vec2{point.x, point.y} / point.z);
    bezier.weights.push_back(point.z);
  }
  return bezier;
}

/// The slope at `i` that makes the curvature continuous there, given its neighbours' slopes.
Vec2 balanced_slope(std::span<const Vec2> points, std::span<const Vec2> slopes, int i) {
  const int last = count_of(points) - 1;
  const bool periodic = points.front() == points.back();
  Vec2 sum;
  double weight = 0;
  for (const int side : {-1, 1}) {
    if (!periodic && (i + side < 0 || i + side > last)) continue;
    const int other = periodic ? (i + side + last) % last : i + side;
    const Vec2 chord = side * (points[other] - points[i]);
    sum += (3 * chord / norm(chord) - slopes[other]) / norm(chord);
    weight += 2 / norm(chord);
  }
  return sum / weight;
}

}  // namespace

std::vector<Piece> spans_of(const Nurbs& spline) {
  std::vector<Piece> pieces;
  for (int span = spline.degree; span < count_of(spline.controls); ++span) {
    if (spline.knots[span] == spline.knots[span + 1]) continue;
    Bezier bezier = bezier_of(spline, span);
    if (std::ranges::count(bezier.controls, bezier.controls[0]) > spline.degree) continue;
    const bool continuous = !pieces.empty() && spline.knots[span - spline.degree] < spline.knots[span];
    if (continuous) bezier.controls.front() = pieces.back().to;
    pieces.push_back(piece_of(std::move(bezier)));
    if (spline.degree == 1) pieces.back().shape = Straight{};
  }
  return pieces;
}

Nurbs joined(std::span<const Piece> beziers) {
  const int degree = count_of(beziers[0].bezier()->controls) - 1;
  Nurbs spline{degree, std::vector<double>(degree + 1, 0), {beziers[0].from}, {1}};
  for (const Piece& piece : beziers) {
    const Bezier& bezier = *piece.bezier();
    const double scale = spline.weights.back() / bezier.weights[0];
    const double knot = spline.knots.back() + 1;
    for (int i = 1; i <= degree; ++i) {
      spline.controls.push_back(bezier.controls[i]);
      spline.weights.push_back(scale * bezier.weights[i]);
      spline.knots.push_back(knot);
    }
  }
  spline.knots.push_back(spline.knots.back());
  return spline;
}

std::vector<Piece> spline_through(std::span<const Vec2> points, std::optional<Vec2> first_tangent,
                                  std::optional<Vec2> last_tangent) {
  std::vector<Vec2> slopes(points.size());
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (int i = 0; i < count_of(points); ++i) {
      const auto given = i == 0 ? first_tangent : (i + 1 == count_of(points) ? last_tangent : std::nullopt);
      slopes[i] = given ? *given / norm(*given) : balanced_slope(points, slopes, i);
    }
  }
  std::vector<Piece> pieces;
  for (int i = 1; i < count_of(points); ++i) {
    const Vec2 from = points[i - 1];
    const Vec2 to = points[i];
    const double third = norm(to - from) / 3;
    pieces.push_back(piece_of(Bezier{{from, from + third * slopes[i - 1], to - third * slopes[i], to}, {1, 1, 1, 1}}));
  }
  return pieces;
}

}  // namespace trueup::drawing
