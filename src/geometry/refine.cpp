#include "geometry/refine.hpp"

#include <vector>

#include "geometry/descent.hpp"
#include "geometry/direct_fit.hpp"
#include "geometry/primitive_ops.hpp"
#include "run/vector_instructions.hpp"

// No function with vectors for arguments leaves this file, so it does not matter how they are passed.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace trueup {
namespace {

constexpr int kMostSteps = 40;
constexpr double kMostDamping = 10;
/// A fit whose rms is this share of the noise cannot be told from a perfect one.
constexpr double kPerfect = 1e-5;
/// A step that leaves this share of the cost ends the search.
constexpr double kConverged = 0.999;
/// An rms of this many times the noise is hopeless unless it falls quickly.
constexpr double kHopeless = 10;
/// A robust fit is taken if it puts this share of the points on the surface,
constexpr double kExactShare = 0.4;
/// and the others at most this many times farther off than a plain fit does.
constexpr double kOutlier = 6;

// Each type has the distance of a point and its gradient, and a step, in the same parameters. For those with an
// axis, the first four shift and tilt it along the frame's x and y.

using Row4 = std::array<double, 4>;
using Row5 = std::array<double, 5>;
using Row6 = std::array<double, 6>;
using Row7 = std::array<double, 7>;

Frame frame_of(const Sphere& sphere) { return Frame::about(sphere.origin, {0, 0, 1}); }
Frame frame_of(const auto& surface) { return Frame::about(surface.origin, surface.axis); }

Four root(Four squares) {
  for (int k = 0; k < 4; ++k) squares[k] = std::sqrt(squares[k]);
  return squares;
}

Four inverse_or_zero(Four length) { return length > 0 ? 1 / length : Four{}; }

/// In a surface's frame.
struct FourVectors {
  Four x, y, z;
};

template <size_t N>
struct FourRows {
  Four distance;
  std::array<Four, N> gradient;
};

/// The gradient in the parameters of the axis, and then in the `others`.
template <class... Other>
FourRows<4 + sizeof...(Other)> rows_about_axis(Four distance, const FourVectors& p, const FourVectors& normal,
                                               Other... others) {
  return {distance,
          {-normal.x, -normal.y, normal.y * p.z - normal.z * p.y, normal.z * p.x - normal.x * p.z, others...}};
}

constexpr Four kOnes{1, 1, 1, 1};

void move_axis(auto& surface, const Frame& frame, const auto& step) {
  surface.origin += step[0] * frame.x + step[1] * frame.y;
  surface.axis = normalized(frame.z - step[2] * frame.y + step[3] * frame.x);
}

FourRows<4> rows_at(const Sphere& sphere, const FourVectors& p) {
  const Four reach = root(p.x * p.x + p.y * p.y + p.z * p.z);
  const Four scale = -inverse_or_zero(reach);
  return {reach - sphere.radius, {scale * p.x, scale * p.y, scale * p.z, -kOnes}};
}

Sphere stepped(const Sphere& sphere, const Frame&, const Row4& step) {
  return {sphere.origin + Vec3{step[0], step[1], step[2]}, sphere.radius + step[3]};
}

FourRows<5> rows_at(const Cylinder& cylinder, const FourVectors& p) {
  const Four reach = root(p.x * p.x + p.y * p.y);
  const Four scale = inverse_or_zero(reach);
  return rows_about_axis(reach - cylinder.radius, p, {scale * p.x, scale * p.y, Four{}}, -kOnes);
}

Cylinder stepped(Cylinder cylinder, const Frame& frame, const Row5& step) {
  move_axis(cylinder, frame, step);
  cylinder.radius += step[4];
  return cylinder;
}

FourRows<6> rows_at(const Cone& cone, const FourVectors& p) {
  const double cosine = std::cos(cone.half_angle);
  const double sine = std::sin(cone.half_angle);
  const Four reach = root(p.x * p.x + p.y * p.y);
  const Four scale = cosine * inverse_or_zero(reach);
  const Four out = reach - cone.radius;
  return rows_about_axis(out * cosine - p.z * sine, p, {scale * p.x, scale * p.y, -sine * kOnes}, -kOnes,
                         -out * sine - p.z * cosine);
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

FourRows<7> rows_at(const Torus& torus, const FourVectors& p) {
  const Four reach = root(p.x * p.x + p.y * p.y);
  const Four out = reach > 0 ? reach - torus.major_radius : Four{};
  const Four from_spine = root(out * out + p.z * p.z);
  const Four per_length = inverse_or_zero(from_spine);
  const Four scale = out * per_length * inverse_or_zero(reach);
  return rows_about_axis(from_spine - torus.radius, p, {scale * p.x, scale * p.y, p.z * per_length}, -p.z * per_length,
                         -kOnes, -out * per_length);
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

/// Four points from `first` on, in a frame, and their weights. Past the end it repeats the last with no weight.
std::pair<FourVectors, Four> take_four(const Samples& samples, size_t first, const Frame& frame) {
  const size_t last = samples.points.size() - 1;
  const auto point = [&](size_t k) -> const Vec3& { return samples.points[std::min(first + k, last)]; };
  const auto weight = [&](size_t k) { return first + k <= last ? samples.weight(first + k) : 0; };
  const auto offsets = [&](double Vec3::*axis) {
    return Four{point(0).*axis, point(1).*axis, point(2).*axis, point(3).*axis} - frame.origin.*axis;
  };
  const FourVectors p{offsets(&Vec3::x), offsets(&Vec3::y), offsets(&Vec3::z)};
  const Four weights{weight(0), weight(1), weight(2), weight(3)};
  const auto along = [&](const Vec3& axis) { return p.x * axis.x + p.y * axis.y + p.z * axis.z; };
  return {{along(frame.x), along(frame.y), along(frame.z)}, weights};
}

double sum_of(Four terms) { return (terms[0] + terms[1]) + (terms[2] + terms[3]); }

/// A surface with its cost and the equations of its next step.
template <class T>
struct Iterate {
  static constexpr int kUnknowns =
      std::tuple_size_v<decltype(rows_at(std::declval<T>(), std::declval<FourVectors>()).gradient)>;
  Samples samples;
  T surface;
  Frame frame;
  NormalEquations<kUnknowns> equations;
  double cost = 0;

  Iterate(const T& at, const Samples& on) : samples(on), surface(at), frame(frame_of(at)) {
    // The lower triangle, row by row, with the right side after each.
    std::array<Four, kUnknowns*(kUnknowns + 3) / 2> sums{};
    Four squares{};
    for (size_t first = 0; first < samples.points.size(); first += 4) {
      const auto [points, weights] = take_four(samples, first, frame);
      const auto [distance, gradient] = rows_at(surface, points);
      squares += weights * distance * distance;
#pragma GCC unroll 8
      for (int i = 0, place = 0; i < kUnknowns; ++i) {
        const Four weighted = weights * gradient[i];
#pragma GCC unroll 8
        for (int j = 0; j <= i; ++j) sums[place++] += weighted * gradient[j];
        sums[place++] -= weighted * distance;
      }
    }
    cost = sum_of(squares);
#pragma GCC unroll 8
    for (int i = 0, place = 0; i < kUnknowns; ++i) {
#pragma GCC unroll 8
      for (int j = 0; j <= i; ++j) equations.matrix[i][j] = sum_of(sums[place++]);
      equations.right[i] = sum_of(sums[place++]);
    }
  }

  std::optional<Iterate> next(double damping) const {
    const auto step = equations.solve(damping, kLeastDamping * kLeastDamping);
    if (!step) return std::nullopt;
    return Iterate(stepped(surface, frame, *step), samples);
  }
};

template <class T>
T minimise(const T& start, const Samples& points, double noise) {
  const double noise_cost = square(noise) * count_of(points.points);
  const Stopping stopping{.most_steps = kMostSteps,
                          .most_damping = kMostDamping,
                          .converged = kConverged,
                          .enough = square(kPerfect) * noise_cost,
                          .hopeless = square(kHopeless) * noise_cost};
  return descend(Iterate<T>(start, points), stopping).surface;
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
