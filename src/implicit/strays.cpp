#include "implicit/strays.hpp"

#include <algorithm>
#include <cmath>

#include "implicit/significance.hpp"
#include "run/parallel.hpp"

namespace trueup::implicit {
namespace {

/// A patch may lose one of so many points, and no more than the second number. More are a shape of their own.
constexpr int kPointsPerStray = 8;
constexpr int kMostStrays = 4;

/// With fewer points to spare, the rest is often close to a fit by chance or by symmetry.
constexpr int kSparePoints = 3;

/// Noise puts one point in a million so many standard deviations off.
constexpr double kDeviations = 5;

/// A smooth error, such as a spline's, is nowhere this many times its rms.
constexpr double kSmoothPeak = 30;

/// Where only the noise is sought, a point that is lost by chance does no harm.
constexpr double kProbeDeviations = 3.5;

/// Some of a patch's points, and their fit in one family.
struct Trial {
  Patch patch;
  Factor factor;
  Residual residual;

  double rms() const { return std::sqrt(residual.squares / factor.points); }
};

Trial trial_of(Patch patch, const Family& family) {
  Factor factor = factor_of(patch, family.monomials, ball_of(patch));
  const Residual residual{std::pow(fit(factor, family).rms, 2) * factor.points, point_count(patch) - family.freedom()};
  return {std::move(patch), std::move(factor), residual};
}

/// The leverage of a row of the collocation matrix is 1 if the other rows have a null vector that it lacks: if the
/// other points lie on a hypersurface without it. So it finds a stray even where that has drawn the fit to itself.
Vector leverages(const Trial& trial, const Family& family) {
  Matrix upper = values_of(trial.factor, family);
  make_regular(upper);
  Vector values(family.monomials.size());
  Vector row(family.basis.columns());
  Vector result(point_count(trial.patch));
  for (int i = 0; i < std::ssize(result); ++i) {
    family.monomials.evaluate(point_of(trial.patch, i), trial.factor.ball, 1, values);
    family.combine(values, row);
    solve_transposed(upper, row);
    result[i] = inner(row, row);
  }
  return result;
}

/// Without the likeliest of up to `strays` strays; nothing if no point stands out enough to be one.
std::optional<Trial> without_suspect(const Trial& trial, const Family& family, int strays) {
  if (trial.residual.spare <= kSparePoints) return {};
  const Vector leverage = leverages(trial, family);
  const auto suspect = std::ranges::max_element(leverage);
  const double least_gain = kProbeDeviations * kProbeDeviations;
  if (*suspect * strays < least_gain / (least_gain + trial.residual.spare)) return {};
  Patch rest{{}, trial.patch.dimension, trial.patch.coordinates};
  const auto first = rest.coordinates.begin() + (suspect - leverage.begin()) * rest.dimension;
  rest.coordinates.erase(first, first + rest.dimension);
  if (ball_of(rest).radius == 0) return {};
  return trial_of(std::move(rest), family);
}

/// The standard deviation for which a tolerance allows.
double noise_within(double tolerance, const Trial& trial) { return tolerance / noise_bound(1, trial.factor.points); }

/// Whether the one point by which the trials differ is a stray.
bool is_stray(const Trial& with, const Trial& without, std::optional<double> tolerance) {
  if (!tolerance) return gains_beyond_chance(with.residual, without.residual, kProbeDeviations);
  const double noise = noise_within(*tolerance, with);
  const double scatter = std::max(std::sqrt(without.residual.variance()), noise);
  // What the rest has beyond the noise is smooth, and may rise steeply towards the patch's border.
  const double limit = scatter * std::min(kDeviations * scatter / noise, kSmoothPeak);
  return with.residual.squares - without.residual.squares > limit * limit;
}

/// Strays hide each other, so the search goes on past a suspect that is none by itself.
std::optional<Trial> trimmed(const Trial& whole, const Family& family, int strays, std::optional<double> tolerance) {
  std::optional<Trial> found;
  for (Trial last = whole; strays > 0; --strays) {
    if (tolerance && std::sqrt(last.residual.squares) <= kDeviations * noise_within(*tolerance, last)) break;
    std::optional<Trial> next = without_suspect(last, family, strays);
    if (!next) break;
    if (is_stray(last, *next, tolerance)) found = next;
    last = std::move(*next);
  }
  return found;
}

/// The far end of an unevenly sampled arc is no stray from a line. A stray counts as a coefficient, so a richer family
/// is the better account if it needs no more of them and fits as well.
bool is_shape(const Trial& whole, const Trial& rest, std::span<const Family> richer) {
  return std::ranges::any_of(richer, [&](const Family& family) {
    return point_count(whole.patch) - family.freedom() >= rest.residual.spare &&
           trial_of(whole.patch, family).residual.squares <= rest.residual.squares;
  });
}

}  // namespace

std::optional<Patch> without_strays(const Patch& patch, std::span<const Family> families,
                                    std::optional<double> tolerance) {
  const int fewest = point_count(patch) - std::clamp(point_count(patch) / kPointsPerStray, 1, kMostStrays);
  Patch kept{{}, patch.dimension, patch.coordinates};
  for (size_t i = 0; i < families.size() && point_count(kept) > families[i].freedom() + kSparePoints; ++i) {
    Trial trial = trial_of(std::move(kept), families[i]);
    std::optional<Trial> rest = trimmed(trial, families[i], point_count(trial.patch) - fewest, tolerance);
    if (rest && !is_shape(trial, *rest, families.subspan(i + 1))) trial = std::move(*rest);
    kept = std::move(trial.patch);
    if (tolerance && trial.rms() <= *tolerance) break;
  }
  if (point_count(kept) == point_count(patch)) return {};
  kept.name = patch.name;
  return kept;
}

std::vector<Patch> without_strays(const Scene& scene, const Accuracy& accuracy) {
  std::vector<Patch> patches(scene.patches.size());
  parallel_for(static_cast<int>(patches.size()), [&](int i) {
    const Patch& patch = scene.patches[i];
    patches[i] = without_strays(patch, scene.families, accuracy.tolerance_of(scene, patch)).value_or(Patch{});
  });
  const auto is_unchanged = [](const Patch& patch) { return patch.coordinates.empty(); };
  if (std::ranges::all_of(patches, is_unchanged)) return {};
  for (size_t i = 0; i < patches.size(); ++i)
    if (is_unchanged(patches[i])) patches[i] = scene.patches[i];
  return patches;
}

}  // namespace trueup::implicit
