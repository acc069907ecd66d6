#include "implicit/noise.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "geometry/parallel.hpp"

namespace trueup::implicit {
namespace {

/// The median of so many is good to a few percent.
constexpr int kMostProbes = 255;

/// This degree follows a smooth patch far more closely than a quadric does, and a cubic curve exactly.
constexpr int kProbeDegree = 3;

/// Above this many coefficients, few patches have the points for the probe.
constexpr int kMostProbeMonomials = 200;

/// With fewer points to spare, a fit is often close by chance or by symmetry.
constexpr int kSparePoints = 3;

/// A richer family that gains less than this factor is following the noise.
constexpr double kPlateau = 4;

/// Noise is smaller than a patch: a larger share of its radius is shape that no probe follows.
constexpr double kLargestShare = 0.1;

/// A patch's rms exceeds its mean by so many standard deviations once in millions.
constexpr double kDeviations = 5;

/// The estimate from a few patches may be too low by this factor.
constexpr double kEstimateMargin = 1.25;

/// Evenly spread over the patches in the order of their sizes, which no pose changes.
std::vector<int> probed_patches(const Scene& scene) {
  const int count = static_cast<int>(scene.patches.size());
  std::vector<std::pair<double, int>> sizes(count);
  parallel_for(count, [&](int i) { sizes[i] = {ball_of(scene.patches[i]).radius, i}; });
  if (count > kMostProbes) {
    std::ranges::sort(sizes, [&](const auto& a, const auto& b) {
      return a.first != b.first ? a.first < b.first : comes_first(scene, a.second, b.second);
    });
  }
  std::vector<int> probed(std::min(count, kMostProbes));
  for (size_t i = 0; i < probed.size(); ++i) probed[i] = sizes[(2 * i + 1) * count / (2 * probed.size())].second;
  return probed;
}

/// Infinite if the patch cannot tell.
double roughness(const Patch& patch, std::span<const Family> families) {
  const Factor factor = factor_of(patch, families.back().monomials, ball_of(patch));
  Vector levels;
  for (const Family& family : families) {
    const double spare = factor.points - family.freedom();
    if (spare >= (family.degree() < kProbeDegree ? 1 : kSparePoints))
      levels.push_back(fit(factor, family).rms * std::sqrt(factor.points / spare));
  }
  const double least = std::ranges::min(levels);
  const auto level = std::ranges::find_if(levels, [&](double found) { return found <= kPlateau * least; });
  // Without a richer family that gains nothing, the last level may as well be shape.
  const bool is_confirmed = level + 1 != levels.end() || least < std::sqrt(DBL_EPSILON) * factor.ball.radius;
  return is_confirmed && *level <= kLargestShare * factor.ball.radius ? *level : INFINITY;
}

}  // namespace

double estimate_noise(const Scene& scene) {
  int degree = std::max(kProbeDegree, scene.families.back().degree()) + 1;
  while (degree > 1 && Monomials::count(scene.dimension, degree) > kMostProbeMonomials) --degree;
  const std::vector<Family> families = families_up_to(scene.dimension, degree);
  const std::vector<int> probed = probed_patches(scene);
  Vector levels(probed.size());
  parallel_for(static_cast<int>(probed.size()),
               [&](int i) { levels[i] = roughness(scene.patches[probed[i]], families); });
  std::erase(levels, INFINITY);
  if (levels.empty()) return 0;
  std::ranges::sort(levels);
  return levels[(levels.size() - 1) / 2];
}

double noise_bound(double noise, double points) {
  return kEstimateMargin * noise * (1 + kDeviations / std::sqrt(2 * points));
}

}  // namespace trueup::implicit
