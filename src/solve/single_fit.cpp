#include "solve/single_fit.hpp"

#include <utility>

#include "geometry/descent.hpp"
#include "geometry/direct_fit.hpp"
#include "geometry/sampling.hpp"
#include "solve/objective.hpp"
#include "solve/offset.hpp"

namespace trueup::solve {
namespace {

/// Starts are compared on so many points. The best few get a few steps, and the best of those gets all.
constexpr int kTrialPoints = 160;
constexpr int kFinalPoints = 1000;
constexpr int kDirections = 24;
constexpr int kFinalists = 4;
constexpr int kTrialSteps = 12;
constexpr int kMostSteps = 200;
constexpr int kNormals = 64;
constexpr int kNeighbours = 10;
constexpr double kSettled = 1e-9;
/// A type with more parameters must lower the sum of squares by this factor.
constexpr double kClearlyBetter = 1.5;
constexpr double kExactShare = 1e-9;

std::vector<Vec3> trial_directions(std::span<const Vec3> points) {
  const auto principal = principal_axes(points).vectors;
  std::vector<Vec3> directions(principal.begin(), principal.end());
  const Frame frame{{}, principal[1], principal[2], principal[0]};
  // A shallow patch of a ruled surface has its axis near its own plane.
  for (int i = 1; i < kDirections / 2; ++i) directions.push_back(frame.radial(i * kTurn / kDirections));
  for (int i = 0; i < kDirections; ++i) {
    const double height = (i + 0.5) / kDirections;
    directions.push_back(height * frame.z +
                         std::sqrt(1 - square(height)) * frame.radial(i * kTurn * std::numbers::phi));
  }
  return directions;
}

std::vector<Axis> estimate_normals(std::span<const Vec3> points) {
  std::vector<Axis> normals;
  std::vector<Vec3> near(points.begin(), points.end());
  const int count = std::min(kNeighbours, count_of(points));
  for (const Vec3& point : points.first(std::min<size_t>(points.size(), kNormals))) {
    std::ranges::nth_element(near, near.begin() + count - 1, {},
                             [&](const Vec3& p) { return dot(p - point, p - point); });
    const Plane plane = fit_plane(std::span(near).first(count));
    normals.push_back({plane.origin, plane.axis});
  }
  return normals;
}

std::vector<Axis> trial_axes(std::span<const Vec3> points) {
  const auto meeting = axes_meeting(estimate_normals(points));
  std::vector<Axis> axes(meeting.begin(), meeting.end());
  for (const Vec3& direction : trial_directions(points)) {
    if (const auto axis = locate_axis(points, direction)) axes.push_back(*axis);
    if (const auto ring = fit_cylinder(points, direction)) axes.push_back({ring->origin, direction});
  }
  return axes;
}

/// Each coefficient in turn is held at 1, and the others solved for.
std::vector<Element> quadric_starts(std::span<const Vec3> points, const Vec3& centre, double scale) {
  std::vector<Element> starts;
  for (int held = 0; held < count_of(QuadricTerms{}); ++held) {
    NormalEquations<std::tuple_size_v<QuadricTerms>> equations;
    for (const Vec3& point : points) {
      QuadricTerms terms = quadric_terms((point - centre) / scale);
      const double value = -std::exchange(terms[held], 0);
      equations.add(terms, value);
    }
    if (auto coefficients = equations.solve(0, square(kExactShare))) {
      (*coefficients)[held] = 1;
      const Element start{
          .type = ElementType::quadric, .origin = centre, .radius = scale, .coefficients = *coefficients};
      starts.push_back(moved(start, Local{}, scale));
    }
  }
  return starts;
}

std::vector<Element> starts_for(ElementType type, std::span<const Vec3> points) {
  std::vector<Element> starts;
  const auto add = [&](const auto& shape) {
    if (shape) starts.push_back(element_of(*shape));
  };
  if (type == ElementType::sphere) add(fit_sphere(points));
  if (type == ElementType::cylinder)
    for (const Vec3& direction : trial_directions(points)) add(fit_cylinder(points, direction));
  if (type == ElementType::cone || type == ElementType::torus)
    for (const Axis& axis : trial_axes(points))
      type == ElementType::cone ? add(std::optional(fit_cone(points, axis))) : add(fit_torus(points, axis));
  return starts;
}

void keep_best(std::vector<Element>& surfaces, std::span<const Vec3> points, int count) {
  std::vector<std::pair<double, Element>> ranked;
  for (const Element& surface : surfaces)
    if (const double cost = sum_of_squares(surface, points); is_proper(surface) && std::isfinite(cost))
      ranked.emplace_back(cost, surface);
  std::ranges::stable_sort(ranked, {}, &std::pair<double, Element>::first);
  surfaces.clear();
  for (int i = 0; i < std::min(count, count_of(ranked)); ++i) surfaces.push_back(ranked[i].second);
}

/// The conic that fits a short arc best may be none, so the circle is a start as well.
std::optional<Element> fit_ellipse(std::span<const Vec3> points, const std::optional<Cylinder>& circle) {
  const Vec3 centre = mean_of(points);
  const double scale = spread_of(points);
  const std::vector<Vec3> some = golden_sample(points, kTrialPoints);
  std::vector<Element> starts = quadric_starts(some, centre, scale);
  if (circle) {
    const Vec3 p = reject(circle->origin - centre, circle->axis) / scale;
    Element round = {.type = ElementType::quadric, .origin = centre, .radius = scale};
    round.coefficients = {1, 1, 0, 0, 0, 0, -2 * p.x, -2 * p.y, 0, dot(p, p) - square(circle->radius / scale)};
    starts.push_back(moved(round, Local{}, scale));
  }
  for (Element& start : starts) start.elliptic = true;
  keep_best(starts, some, kFinalists);
  for (Element& start : starts) start = polish(start, some, kTrialSteps);
  keep_best(starts, some, 1);
  return starts.empty() ? std::nullopt : std::optional(polish(starts[0], points, kMostSteps));
}

std::optional<Element> fit_in_plane(ElementType type, std::span<const Vec3> points) {
  const Vec3 up{0, 0, 1};
  if (type == ElementType::plane)
    return element_of(Plane{mean_of(points), normalized(cross(principal_axes(points).vectors[2], up))});
  const auto circle = fit_cylinder(points, up);
  if (type == ElementType::quadric) return fit_ellipse(points, circle);
  // Points in z = 0 do not pull on the axis's direction.
  return circle ? std::optional(polish(element_of(*circle), points, kMostSteps)) : std::nullopt;
}

/// An element with the expansion of its cost.
struct Iterate {
  Element surface;
  std::span<const Vec3> points;
  double size;
  Quadratic expansion;
  double cost;

  Iterate(const Element& at, std::span<const Vec3> on, double scale)
      : surface(at), points(on), size(scale), expansion(expand_squares(at, on, scale)), cost(expansion.cost) {}

  /// None if the step promises next to nothing, which spares a pass over the points.
  std::optional<Iterate> next(double damping) const {
    const NormalEquations<kMostVariables> equations{expansion.curvature, expansion.slope};
    auto step = equations.solve(damping, square(kExactShare) * count_of(points));
    double promise = 0;
    for (int i = 0; step && i < kMostVariables; ++i) promise -= expansion.slope[i] * ((*step)[i] *= -1);
    if (!step || promise <= kSettled * cost) return std::nullopt;
    const Element trial = moved(surface, *step, size);
    return is_proper(trial) ? std::optional(Iterate(trial, points, size)) : std::nullopt;
  }
};

}  // namespace

int fewest_points(ElementType type, bool planar) {
  if (!planar) return variable_count({.type = type});
  return type == ElementType::plane ? 2 : (type == ElementType::quadric ? 5 : 3);
}

Element polish(const Element& surface, std::span<const Vec3> points, int most_steps) {
  constexpr double kMostDamping = 1e8;
  return descend(Iterate(surface, points, spread_of(points)), {most_steps, kMostDamping, 1 - kSettled}).surface;
}

std::optional<Element> fit_alone(ElementType type, std::span<const Vec3> points, bool planar) {
  if (count_of(points) < fewest_points(type, planar) || !(spread_of(points) > 0)) return std::nullopt;
  if (planar) return fit_in_plane(type, points);
  if (type == ElementType::plane) return element_of(fit_plane(points));
  const std::vector<Vec3> some = golden_sample(points, kTrialPoints);
  std::vector<Element> starts =
      type == ElementType::quadric ? quadric_starts(some, mean_of(points), spread_of(points)) : starts_for(type, some);
  keep_best(starts, some, type == ElementType::cylinder ? kFinalists / 2 : 2 * kFinalists);
  for (Element& start : starts)
    start = polish(start, some, type == ElementType::cylinder ? kTrialSteps : 3 * kTrialSteps);
  keep_best(starts, golden_sample(points, kFinalPoints), 1);
  if (starts.empty()) return std::nullopt;
  const Element best = polish(starts[0], points, kMostSteps);
  return best.is(ElementType::cone) ? element_of(primitive_of(best)) : best;
}

Element fit_simplest(std::span<const Vec3> points, bool planar) {
  Element best = planar ? *fit_in_plane(ElementType::plane, points) : element_of(fit_plane(points));
  const double exact = count_of(points) * square(kExactShare * spread_of(points));
  for (const ElementType type : {ElementType::sphere, ElementType::cylinder, ElementType::cone, ElementType::torus}) {
    if ((planar && type != ElementType::cylinder) || count_of(points) < 2 * fewest_points(type, planar)) continue;
    const auto other = fit_alone(type, points, planar);
    if (other && kClearlyBetter * sum_of_squares(*other, points) + exact < sum_of_squares(best, points)) best = *other;
  }
  return best;
}

}  // namespace trueup::solve
