#include "implicit/noise.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numbers>
#include <set>

#include "geometry/sampling.hpp"
#include "implicit/scatter.hpp"
#include "implicit/strays.hpp"
#include "run/parallel.hpp"

namespace trueup::implicit {
namespace {

/// The median of so many is good to a few percent.
constexpr int kMostProbes = 255;

/// So many points of a patch give its noise to a few percent.
constexpr int kMostPoints = 256;

/// This degree follows a smooth patch far more closely than a quadric does, and a torus exactly.
constexpr int kProbeDegree = 4;

/// Above this many coefficients, few patches have the points for the probe.
constexpr int kMostProbeMonomials = 200;

/// With fewer points to spare, a fit is often close by chance or by symmetry.
constexpr int kSparePoints = 3;

/// Noise passes for shape in about one patch of fifty, which then goes on to the next family.
constexpr double kShapeDeviations = 2.3;

/// The next degree never gains this factor by threading its sheets through the noise.
constexpr double kExactGain = 30;

/// Noise is smaller than a patch: a larger share of its radius is shape that no probe follows.
constexpr double kLargestShare = 0.1;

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

/// At most kMostPoints, in steps that never fall in with a grid.
Patch thinned(const Patch& patch) {
  if (point_count(patch) <= kMostPoints) return patch;
  std::set<int> chosen;
  for (int i = 0; i < kMostPoints; ++i) chosen.insert(golden_index(i, point_count(patch)));
  Patch thin{{}, patch.dimension};
  for (const int i : chosen) std::ranges::copy(point_of(patch, i), std::back_inserter(thin.coordinates));
  return thin;
}

int least_spare(const Family& family) { return family.degree() <= 2 ? 1 : kSparePoints; }

/// On few points no smooth function stands out from chance, but an exact fit does.
bool is_outdone(const Patch& patch, const Residual& own, std::span<const Family> families) {
  for (const Family& family : families.subspan(1)) {
    const int spare = point_count(patch) - family.freedom();
    if (family.degree() > families[0].degree() + 1 || spare < least_spare(family)) break;
    const double rms = fit(factor_of(patch, family.monomials, ball_of(patch)), family).rms;
    if (kExactGain * rms * std::sqrt(point_count(patch) / (spare * own.variance())) < 1) return true;
  }
  return false;
}

/// Whether the patch's distances from the first of the families are noise.
bool is_noise(const Patch& patch, const Scatter& scatter, std::span<const Family> families) {
  const double share = std::sqrt(scatter.own.variance()) / ball_of(patch).radius;
  const auto shows_shape = [&](const Residual& left) {
    return gains_beyond_chance(scatter.own, left, kShapeDeviations);
  };
  if (!(share <= kLargestShare) || std::ranges::any_of(scatter.smoothed, shows_shape)) return false;
  // Without points to spare for the test, the distances may as well be shape.
  const int needed = families[0].kind <= Family::Kind::round ? 1 : kSparePoints;
  const bool is_tested = !scatter.smoothed.empty() && scatter.smoothed[0].spare >= needed;
  return (is_tested || share < std::sqrt(DBL_EPSILON)) && !is_outdone(patch, scatter.own, families);
}

/// As likely above the noise as below it, however few points there are. Infinite if the patch cannot tell.
double roughness(Patch patch, std::span<const Family> families, double rounding) {
  const auto drop_strays = [&](std::span<const Family> from) {
    if (std::optional<Patch> rest = without_strays(patch, from, {})) patch = std::move(*rest);
  };
  // A stray looks like noise, and would hide the bend from the simpler families.
  drop_strays({families.begin(), std::ranges::find_if(families, [](const Family& f) { return f.degree() > 2; })});
  for (; !families.empty(); families = families.subspan(1)) {
    if (families[0].degree() > 2) drop_strays(families.first(1));
    if (point_count(patch) - families[0].freedom() < least_spare(families[0])) break;
    const Scatter scatter = scatter_about(patch, families[0]);
    const double level = std::sqrt(scatter.own.squares / chi_square(scatter.own.spare, 0));
    if (level <= rounding || is_noise(patch, scatter, families)) return level;
  }
  return INFINITY;
}

}  // namespace

double estimate_noise(const Scene& scene) {
  int degree = std::max(kProbeDegree, scene.families.back().degree());
  while (degree > 1 && Monomials::count(scene.dimension, degree) > kMostProbeMonomials) --degree;
  const std::vector<Family> families = families_up_to(scene.dimension, degree);
  const std::vector<int> probed = probed_patches(scene);
  Vector levels(probed.size());
  parallel_for(static_cast<int>(probed.size()),
               [&](int i) { levels[i] = roughness(thinned(scene.patches[probed[i]]), families, scene.rounding); });
  std::erase(levels, INFINITY);
  if (levels.empty()) return 0;
  std::ranges::sort(levels);
  return levels[(levels.size() - 1) / 2];
}

}  // namespace trueup::implicit
