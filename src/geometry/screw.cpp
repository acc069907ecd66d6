#include "geometry/screw.hpp"

#include <complex>

#include "geometry/small_matrix.hpp"

namespace trueup {
namespace {

/// Two to shift the axis, two to tilt it, the angle and the rise of a step, and the taper.
constexpr int kUnknowns = 7;
using Change = NormalEquations<kUnknowns>::Vector;

/// Each part of the change is an angle, or a share of `length`.
SteppedScrew changed(const SteppedScrew& screw, const Change& change, double length) {
  const Frame frame = Frame::about(screw.axis.origin, screw.axis.direction);
  const double rise = screw.rise + length * change[5];
  return {{{frame.global(length * Vec3{change[0], change[1], 0}),
            normalized(frame.z + change[2] * frame.x + change[3] * frame.y)},
           (screw.twist * screw.rise + change[4]) / rise,
           screw.taper + change[6] / length},
          rise};
}

double squared_misses(const SteppedScrew& screw, std::span<const Stride> strides) {
  double sum = 0;
  for (const Stride& stride : strides) sum += square(screw.miss(stride));
  return sum;
}

std::optional<Change> gauss_newton_step(const SteppedScrew& screw, std::span<const Stride> strides, double length,
                                        int unknowns) {
  constexpr double kNudge = 1e-8;
  constexpr double kDamping = 1e-12;
  std::array<SteppedScrew, kUnknowns> nudged;
  for (int i = 0; i < unknowns; ++i) {
    Change change{};
    change[i] = kNudge;
    nudged[i] = changed(screw, change, length);
  }
  NormalEquations<kUnknowns> equations;
  for (const auto& [from, to, steps] : strides) {
    const Vec3 here = screw.carried(from, steps * screw.rise);
    std::array<Change, 3> rows{};
    for (int i = 0; i < unknowns; ++i) {
      const Vec3 slope = (nudged[i].carried(from, steps * nudged[i].rise) - here) / kNudge;
      for (int k = 0; k < 3; ++k) rows[k][i] = slope[k];
    }
    for (int k = 0; k < 3; ++k) equations.add(rows[k], to[k] - here[k]);
  }
  return equations.solve(kDamping, kDamping * square(length));
}

}  // namespace

Vec3 Screw::carried(const Vec3& point, double rise) const {
  const Vec3 foot = axis.foot(point);
  return foot + rise * axis.direction +
         (1 + taper * rise / scale_at(point)) * rotated(point - foot, axis.direction, twist * rise);
}

double Screw::distance_to_rail(const Vec3& point, const Vec3& on_rail) const {
  const Vec3 level = carried(on_rail, height(point) - height(on_rail));
  const Vec3 along = axis.direction + twist * cross(axis.direction, level - axis.origin);
  return norm(reject(point - level, normalized(along)));
}

std::optional<SteppedScrew> estimate_screw(std::span<const Stride> strides, const Vec3& up) {
  using Complex = std::complex<double>;
  Vec3 centre;
  Vec3 step;
  for (const Stride& stride : strides) {
    centre += stride.from / count_of(strides);
    step += (stride.to - stride.from) / count_of(strides);
  }
  const Frame frame = Frame::about(centre, up);
  const auto flat = [&](const Vec3& v) { return Complex(dot(v, frame.x), dot(v, frame.y)); };
  // Seen along the axis, a step multiplies by one complex number about one point.
  Complex moment;
  double spread = 0;
  for (const Stride& stride : strides) {
    moment += flat(stride.to - stride.from - step) * std::conj(flat(stride.from - centre));
    spread += std::norm(flat(stride.from - centre));
  }
  const Complex factor = 1.0 + moment / spread;
  if (!(std::abs(std::arg(factor)) > 0)) return std::nullopt;
  const Complex fixed = flat(step) / (1.0 - factor);
  const double rise = dot(step, up);
  return SteppedScrew{
      {{frame.global({fixed.real(), fixed.imag(), 0}), up}, std::arg(factor) / rise, (std::abs(factor) - 1) / rise},
      rise};
}

SteppedScrew refine_screw(SteppedScrew screw, std::span<const Stride> strides, bool may_taper) {
  constexpr int kMostRounds = 8;
  constexpr double kSettledShare = 0.9;
  const double length = screw.axis.distance(strides[0].from) + screw.rise;
  double misses = squared_misses(screw, strides);
  for (int round = 0; round < kMostRounds; ++round) {
    const auto change = gauss_newton_step(screw, strides, length, may_taper ? kUnknowns : kUnknowns - 1);
    if (!change) break;
    const SteppedScrew next = changed(screw, *change, length);
    const double next_misses = squared_misses(next, strides);
    if (next_misses < misses) screw = next;
    if (!(next_misses < kSettledShare * misses)) break;
    misses = next_misses;
  }
  return screw;
}

}  // namespace trueup
