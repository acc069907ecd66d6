#include "geometry/refine.hpp"

#include <vector>

#include "geometry/direct_fit.hpp"
#include "geometry/primitive_ops.hpp"
#include "run/vector_instructions.hpp"

namespace trueup {
namespace {

constexpr int kMostSteps = 40;
constexpr double kLeastDamping = 1e-13;
constexpr double kMostDamping = 10;
/// A fit whose rms is this share of the noise cannot be told from a perfect one.
constexpr double kPerfect = 1e-5;
/// A step that leaves this share of the cost ends the search; a hopeless fit is ended sooner.
constexpr double kConverged = 0.999;
constexpr double kStalled = 0.8;
/// An rms of this many times the noise is hopeless unless it falls quickly.
constexpr double kHopeless = 10;
/// A robust fit is taken if it puts this share of the points on the surface,
constexpr double kExactShare = 0.4;
/// and the others at most this many times farther off than a plain fit does.
constexpr double kOutlier = 6;

// Each type has the gradient of a point's distance, and a step, in the same parameters. For those with an
// axis, the first four shift and tilt it along the frame's x and y.

using Row4 = std::array<double, 4>;
using Row5 = std::array<double, 5>;
using Row6 = std::array<double, 6>;
using Row7 = std::array<double, 7>;

Frame frame_of(const Sphere& sphere) { return Frame::about(sphere.origin, {0, 0, 1}); }
Frame frame_of(const auto& surface) { return Frame::about(surface.origin, surface.axis); }

Row4 axis_gradient(const Frame& frame, const Vec3& point, const Vec3& normal) {
  const Vec3 turn = cross(normal, point - frame.origin);
  return {-dot(normal, frame.x), -dot(normal, frame.y), dot(turn, frame.x), dot(turn, frame.y)};
}

void move_axis(auto& surface, const Frame& frame, const auto& step) {
  surface.origin += step[0] * frame.x + step[1] * frame.y;
  surface.axis = normalized(frame.z - step[2] * frame.y + step[3] * frame.x);
}

Row4 gradient(const Sphere&, const Frame&, const Vec3&, const Vec3& n) { return {-n.x, -n.y, -n.z, -1}; }

Sphere stepped(const Sphere& sphere, const Frame&, const Row4& step) {
  return {sphere.origin + Vec3{step[0], step[1], step[2]}, sphere.radius + step[3]};
}

Row5 gradient(const Cylinder&, const Frame& frame, const Vec3& point, const Vec3& normal) {
  const Row4 g = axis_gradient(frame, point, normal);
  return {g[0], g[1], g[2], g[3], -1};
}

Cylinder stepped(Cylinder cylinder, const Frame& frame, const Row5& step) {
  move_axis(cylinder, frame, step);
  cylinder.radius += step[4];
  return cylinder;
}

Row6 gradient(const Cone& cone, const Frame& frame, const Vec3& point, const Vec3& normal) {
  const Row4 g = axis_gradient(frame, point, normal);
  const Vec3 p = frame.local(point);
  const double sine = -dot(normal, cone.axis);
  const double cosine = std::sqrt(std::max(0.0, 1 - sine * sine));
  return {g[0], g[1], g[2], g[3], -1, -(std::sqrt(p.x * p.x + p.y * p.y) - cone.radius) * sine - p.z * cosine};
}

Cone stepped(Cone cone, const Frame& frame, const Row6& step) {
  move_axis(cone, frame, step);
  // Along the normal, which stays well conditioned for a nearly flat cone.
  cone.radius += step[4] * std::cos(cone.half_angle);
  cone.origin -= step[4] * std::sin(cone.half_angle) * cone.axis;
  cone.half_angle = std::remainder(cone.half_angle + step[5], kPi);
  if (cone.half_angle < 0) cone = {cone.origin, -cone.axis, cone.radius, -cone.half_angle};
  return cone;
}

Row7 gradient(const Torus& torus, const Frame& frame, const Vec3& point, const Vec3& normal) {
  const Row4 g = axis_gradient(frame, point, normal);
  const Vec3 out = normalized(reject(point - torus.origin, torus.axis));
  return {g[0], g[1], g[2], g[3], -dot(normal, torus.axis), -1, -dot(normal, out)};
}

Torus stepped(Torus torus, const Frame& frame, const Row7& step) {
  move_axis(torus, frame, step);
  torus.origin += step[4] * frame.z;
  torus.radius += step[5];
  torus.major_radius += step[6];
  return torus;
}

struct Samples {
  std::span<const Vec3> points;
  std::span<const double> weights;  ///< None for equal ones.

  double weight(size_t i) const { return weights.empty() ? 1 : weights[i]; }
};

/// The sums of the normal equations, four columns at a time. The last column of a row is its right side.
template <int N>
class Moments {
 public:
  void add(const std::array<double, N>& row, double value, double weight) {
    const auto column = [&](int j) { return j < N ? row[j] : 0.0; };
    const Four left{row[0], row[1], row[2], row[3]};
    const Four right{column(4), column(5), column(6), value};
#pragma GCC unroll 8
    for (int i = 0; i < N; ++i) {
      sums_[i].left += weight * row[i] * left;
      sums_[i].right += weight * row[i] * right;
    }
  }

  NormalEquations<N> equations() const {
    NormalEquations<N> equations;
    for (int i = 0; i < N; ++i) {
      for (int j = 0; j <= i; ++j) equations.matrix[i][j] = j < 4 ? sums_[i].left[j] : sums_[i].right[j - 4];
      equations.right[i] = sums_[i].right[3];
    }
    return equations;
  }

 private:
  static_assert(N >= 4 && N <= 7);
  using Four [[gnu::vector_size(4 * sizeof(double))]] = double;
  struct Row {
    Four left;
    Four right;
  };

  std::array<Row, N> sums_{};
};

/// A surface with its cost and the equations of its next step.
template <class T>
struct Iterate {
  static constexpr int kUnknowns = std::tuple_size_v<decltype(gradient(T{}, {}, {}, {}))>;
  T surface;
  Frame frame;
  NormalEquations<kUnknowns> equations;
  double cost = 0;

  Iterate(const T& at, const Samples& samples) : surface(at), frame(frame_of(at)) {
    Moments<kUnknowns> moments;
    for (size_t i = 0; i < samples.points.size(); ++i) {
      const Vec3& point = samples.points[i];
      const Offset offset = offset_from(surface, point);
      moments.add(gradient(surface, frame, point, offset.normal), -offset.distance, samples.weight(i));
      cost += samples.weight(i) * square(offset.distance);
    }
    equations = moments.equations();
  }

  std::optional<Iterate> next(double damping, const Samples& points) const {
    const auto step = equations.solve(damping, kLeastDamping * kLeastDamping);
    if (!step) return std::nullopt;
    return Iterate(stepped(surface, frame, *step), points);
  }
};

template <class T>
T minimise(const T& start, const Samples& points, double noise) {
  const double noise_cost = square(noise) * count_of(points.points);
  Iterate<T> best(start, points);
  double damping = kLeastDamping;
  for (int i = 0; i < kMostSteps && damping < kMostDamping && best.cost > square(kPerfect) * noise_cost; ++i) {
    auto trial = best.next(damping, points);
    // A small patch's cost lies in a narrow bent valley, where a good step first overshoots sideways.
    if (trial && trial->cost > best.cost / kConverged) trial = trial->next(damping, points);
    if (!trial || !(trial->cost < best.cost)) {
      if (trial && trial->cost < best.cost / kConverged) break;
      damping = std::max(damping * 100, 1e-8);
      continue;
    }
    const double left = trial->cost / best.cost;
    best = *trial;
    if (left > (best.cost > square(kHopeless) * noise_cost ? kStalled : kConverged)) break;
    damping = std::max(damping / 30, kLeastDamping);
  }
  return best.surface;
}

Plane minimise(const Plane& start, const Samples& samples, double /*noise*/) {
  Vec3 centre;
  double total = 0;
  for (size_t i = 0; i < samples.points.size(); ++i) {
    centre += samples.weight(i) * (samples.points[i] - samples.points[0]);
    total += samples.weight(i);
  }
  centre = samples.points[0] + centre / total;
  Matrix3 spread;
  for (size_t i = 0; i < samples.points.size(); ++i)
    spread.add_outer(samples.weight(i) * (samples.points[i] - centre), samples.points[i] - centre);
  const Vec3 normal = eigenpairs(spread).vectors[0];
  return {centre, dot(normal, start.axis) < 0 ? -normal : normal};
}

TRUEUP_WIDE_VECTORS Primitive minimise_any(const Primitive& start, const Samples& samples, double noise) {
  return std::visit([&](const auto& surface) { return Primitive(minimise(surface, samples, noise)); }, start);
}

}  // namespace

Primitive refine(const Primitive& start, std::span<const Vec3> points, double noise) {
  return minimise_any(start, {points}, noise);
}

Primitive refine_robustly(const Primitive& start, std::span<const Vec3> points, double noise) {
  constexpr int kMostRounds = 10;
  constexpr size_t kFewestPoints = 12;
  const Primitive plain = refine(start, points, noise);
  if (points.size() < kFewestPoints || largest_distance(plain, points) <= noise) return plain;
  const auto distances_from = [&](const Primitive& surface) {
    std::vector<double> distances;
    distances.reserve(points.size());
    for (const Vec3& point : points) distances.push_back(distance_to(surface, point));
    return distances;
  };
  const auto scale_of = [&](const Primitive& surface) { return quantile(distances_from(surface), kExactShare); };
  Primitive surface = scale_of(start) < scale_of(plain) ? start : plain;
  for (int round = 0; round < kMostRounds; ++round) {
    std::vector<double> weights = distances_from(surface);
    const double scale = std::max(noise, quantile(weights, kExactShare));
    for (double& weight : weights) weight = 1 / (1 + square(weight / scale));
    surface = minimise_any(surface, {points, weights}, scale);
    if (scale == noise && round > 1) break;
  }
  const bool gains =
      scale_of(surface) <= noise && largest_distance(surface, points) < kOutlier * largest_distance(plain, points);
  return gains ? surface : plain;
}

}  // namespace trueup
