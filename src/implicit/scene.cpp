#include "implicit/scene.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "run/parallel.hpp"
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
  std::string name = patch.name;
  std::ranges::replace_if(
      name, [](unsigned char c) { return c < ' '; }, '?');
  throw InputError(fmt::format("patch '{}' {}", name, cause));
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

/// The centre is summed in fixed point, where the order of the terms changes nothing.
Ball bounds_of(std::span<const Patch> patches) {
  constexpr double kSteps = 1ULL << 32U;
  std::vector<Ball> balls(patches.size());
  parallel_for(static_cast<int>(balls.size()), [&](int i) { balls[i] = ball_of(patches[i]); });
  const Ball box = box_of(patches);
  Ball bounds{box.centre};
  for (size_t k = 0; k < box.centre.size(); ++k) {
    int64_t sum = 0;
    for (const Ball& ball : balls) sum += std::llround((ball.centre[k] - box.centre[k]) / box.radius * kSteps / 2);
    bounds.centre[k] += 2 * box.radius * static_cast<double>(sum) / kSteps / static_cast<double>(balls.size());
  }
  for (const Ball& ball : balls)
    bounds.radius = std::max(bounds.radius, distance(ball.centre, bounds.centre) + ball.radius);
  return bounds;
}

}  // namespace

Ball box_of(std::span<const Patch> patches) {
  Ball box;
  for (int k = 0; k < patches.front().dimension; ++k) {
    double low = INFINITY;
    double high = -INFINITY;
    for (const Patch& patch : patches) {
      for (int i = 0; i < point_count(patch); ++i) {
        low = std::min(low, point_of(patch, i)[k]);
        high = std::max(high, point_of(patch, i)[k]);
      }
    }
    box.centre.push_back((low + high) / 2);
    box.radius = std::max(box.radius, (high - low) / 2);
  }
  return box;
}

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
  Scene scene{patches, dimension, families_up_to(dimension, max_degree), bounds_of(patches)};
  const double magnitude = length(scene.bounds.centre) + scene.bounds.radius;
  scene.rounding = kRoundingSteps * std::numeric_limits<double>::epsilon() * magnitude;
  return scene;
}

bool comes_first(const Scene& scene, int a, int b) {
  return std::tie(scene.patches[a].coordinates, a) < std::tie(scene.patches[b].coordinates, b);
}

}  // namespace trueup::implicit
