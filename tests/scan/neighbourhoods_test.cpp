#include "scan/sample/neighbourhoods.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "scan/sample/space_order.hpp"

namespace trueup {
namespace {

TEST(Neighbourhoods, AreTheNearestInOrderWhateverTheDensity) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> draw(0, 1);
  std::vector<Vec3> scattered;
  scattered.reserve(4000);
  // A sheet that thins out, a grid whose distances tie, and strays.
  for (int i = 0; i < 3000; ++i) scattered.push_back({20 * std::pow(draw(random), 2), 10 * draw(random), 0});
  for (int row = 0; row < 30; ++row)
    for (int column = 0; column < 30; ++column) scattered.push_back({0.25 * row, 0.25 * column, 8});
  for (int i = 0; i < 20; ++i) scattered.push_back(30 * Vec3{draw(random), draw(random), draw(random)});
  const std::vector<Vec3> points = scan::gather_in_cells(scattered, 100'000).means;

  const scan::Neighbourhoods near = scan::find_neighbourhoods(points);
  ASSERT_EQ(near.width, 16);
  for (int i = 0; i < std::ssize(points); ++i) {
    std::vector<double> distances;
    distances.reserve(points.size());
    for (const Vec3& other : points) distances.push_back(norm(other - points[i]));
    std::ranges::partial_sort(distances, distances.begin() + near.width + 1);
    for (int k = 0; k < near.width; ++k) ASSERT_EQ(norm(points[near.of(i)[k]] - points[i]), distances[k + 1]) << i;
    ASSERT_EQ(near.radii[i], distances[near.width]);
  }
}

}  // namespace
}  // namespace trueup
