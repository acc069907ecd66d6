#include "implicit/scene.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "trueup/error.hpp"

namespace trueup::implicit {
namespace {

/// What computing a point and factoring its row lose, in units of the last place.
constexpr double kRoundingSteps = 64;

/// A fit takes time in the cube of this, and monomials of such degrees leave no digit of a double.
constexpr int kMostMonomials = 1000;

/// Beyond this a coordinate's powers overflow.
constexpr double kLargestCoordinate = 1e30;

[[noreturn]] void fail(const Patch& patch, std::string_view cause) {
  throw InputError(fmt::format("patch '{}' {}", patch.name, cause));
}

void check(const Patch& patch, int dimension) {
  if (patch.dimension < 2) fail(patch, "has fewer than 2 dimensions");
  if (patch.dimension != dimension)
    fail(patch, fmt::format("has {} dimensions, but the first has {}", patch.dimension, dimension));
  if (patch.coordinates.size() % dimension != 0) fail(patch, "ends inside a point");
  if (point_count(patch) < dimension) fail_too_few_points(patch, dimension + 1);
  if (!std::ranges::all_of(patch.coordinates, [](double x) { return std::abs(x) <= kLargestCoordinate; }))
    fail(patch, "has a coordinate that is too large or no number");
  if (std::equal(patch.coordinates.begin() + dimension, patch.coordinates.end(), patch.coordinates.begin()))
    fail(patch, "has all its points in one place; sample it along its whole extent");
  // So many points always lie on a line or plane, which then says nothing.
  if (point_count(patch) == dimension) fail_too_few_points(patch, dimension + 1);
}

Ball bounds_of(std::span<const Patch> patches, int dimension) {
  Vector low(dimension, INFINITY);
  Vector high(dimension, -INFINITY);
  for (const Patch& patch : patches) {
    for (int i = 0; i < point_count(patch); ++i) {
      for (int k = 0; k < dimension; ++k) {
        low[k] = std::min(low[k], point_of(patch, i)[k]);
        high[k] = std::max(high[k], point_of(patch, i)[k]);
      }
    }
  }
  Ball bounds{low, distance(low, high) / 2};
  for (int k = 0; k < dimension; ++k) bounds.centre[k] = (low[k] + high[k]) / 2;
  return bounds;
}

}  // namespace

int Scene::family_index(Family::Kind kind) const {
  const auto found = std::ranges::find(families, kind, &Family::kind);
  return found == families.end() ? -1 : static_cast<int>(found - families.begin());
}

void fail_too_few_points(const Patch& patch, int needed) {
  fail(patch, fmt::format("has too few points ({}); sample at least {} on it", point_count(patch), needed));
}

Scene scene_of(std::span<const Patch> patches, int max_degree) {
  const int dimension = patches.front().dimension;
  for (const Patch& patch : patches) check(patch, dimension);
  if (Monomials::count(dimension, max_degree) > kMostMonomials) {
    throw std::invalid_argument(fmt::format("degree {} in {} dimensions has more than {} coefficients; lower it",
                                            max_degree, dimension, kMostMonomials));
  }
  Scene scene{patches, dimension, families_up_to(dimension, max_degree), bounds_of(patches, dimension)};
  const double magnitude = length(scene.bounds.centre) + scene.bounds.radius;
  scene.rounding = kRoundingSteps * std::numeric_limits<double>::epsilon() * magnitude;
  return scene;
}

bool comes_first(const Scene& scene, int a, int b) {
  return std::tie(scene.patches[a].coordinates, a) < std::tie(scene.patches[b].coordinates, b);
}

}  // namespace trueup::implicit
