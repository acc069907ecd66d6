#include "segment/tolerances.hpp"

#include "geometry/vector_tools.hpp"

namespace trueup {
namespace {

/// Three coordinates are rounded, often twice: in the modeller's unit and in the file's.
constexpr double kNoisePerRounding = 3;
/// Shares of the size. Most faces' vertices keep to the first, 99 in 100 to the second, and nearly all to the third.
constexpr double kLeastNoise = 1e-7;
constexpr double kSearchedTolerance = 1.5e-5;
constexpr double kModellerTolerance = 6e-5;
/// Between a heptagon's step and a hexagon's.
constexpr double kWidestStep = 53 * kDegree;

}  // namespace

Tolerances estimate_tolerances(const ErrorModel& errors, std::optional<double> given, std::optional<int> min_sides) {
  Tolerances tolerances{.size = errors.size, .widest_step = kWidestStep, .min_sides = min_sides};
  tolerances.resolution = std::max(kNoisePerRounding * errors.rounding, kLeastNoise * tolerances.size);
  tolerances.noise = std::max(tolerances.resolution, kScattersPerNoise * errors.scatter);
  tolerances.loose = given.value_or(std::max(2 * tolerances.noise, kModellerTolerance * tolerances.size));
  tolerances.noise = std::min(tolerances.noise, tolerances.loose);
  tolerances.searched = given.value_or(std::max(2 * tolerances.noise, kSearchedTolerance * tolerances.size));
  if (min_sides) tolerances.widest_step = std::max(kWidestStep, kTurn / (*min_sides - 0.25));
  return tolerances;
}

}  // namespace trueup
