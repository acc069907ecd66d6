#include "history/search/arrangement.hpp"

#include <gtest/gtest.h>

#include "history/search/region.hpp"

namespace trueup::history {
namespace {

constexpr double kTolerance = 1e-3;

Guide upright(double x) { return {{{1, 0}, x}, -20, 20}; }
Guide level(double y) { return {{{0, 1}, y}, -20, 20}; }
Guide circle(const Vec2& centre, double radius) { return {Carrier::circle(centre, radius)}; }

/// From -10 to 10 each way.
std::vector<Guide> square_with(std::vector<Guide> more) {
  more.insert(more.begin(), {upright(-10), upright(10), level(-10), level(10)});
  return more;
}

double area_of(const Arrangement& arrangement, int cell) {
  Contour contour;
  for (const int half : arrangement.cells()[cell].halves) contour.push_back(arrangement.stroke_of(half));
  return history::area_of(contour);
}

TEST(Arrangement, ACircleInsideACellIsAnIslandOfIt) {
  const Arrangement arrangement(square_with({circle({-4, 0}, 2), circle({-4.5, 6}, 1)}), kTolerance);
  EXPECT_EQ(arrangement.cells().size(), 4U);
  EXPECT_NEAR(area_of(arrangement, arrangement.locate({-4, -5})), 400 - 5 * kPi, 1e-9);
  EXPECT_NEAR(area_of(arrangement, arrangement.locate({-4, 1})), 4 * kPi, 1e-9);
  EXPECT_EQ(arrangement.locate({11, 0}), Arrangement::kOutside);
}

TEST(Arrangement, ALineBesideATangentPointKeepsTheCellsApart) {
  for (const double beside : {0.0, 0.05, 0.12, 0.5}) {
    const Arrangement arrangement(square_with({circle({5, 5}, 5), level(5 + beside)}), kTolerance);
    double sum = 0;
    for (int cell = 1; cell < count_of(arrangement.cells()); ++cell) sum += area_of(arrangement, cell);
    EXPECT_NEAR(sum, 400, 0.05) << beside;
    EXPECT_NEAR(area_of(arrangement, arrangement.locate({9.8, 9.8})), 25 - 25 * kPi / 4, 0.05) << beside;
  }
}

TEST(Arrangement, EachCellsPointLiesInIt) {
  const Arrangement arrangement(square_with({circle({5, 5}, 5), circle({0, 0}, 6), level(3), upright(0)}), kTolerance);
  for (int cell = 1; cell < count_of(arrangement.cells()); ++cell)
    EXPECT_EQ(arrangement.locate(arrangement.cells()[cell].point), cell);
}

TEST(Region, DoesWithoutTheGuidesThatItNeedNot) {
  const Arrangement arrangement(square_with({circle({0, 0}, 3), level(6), upright(6), upright(-7)}), kTolerance);
  const int hole = arrangement.locate({0, 0});
  const std::vector<double> worth{9, 9, 9, 9, 9, 1, 1, 1};
  const auto regions = regions_about(
      arrangement, std::array{arrangement.locate({8, 8})}, [&](int cell) { return cell != hole; }, worth);
  ASSERT_EQ(regions.size(), 1U);
  ASSERT_EQ(regions[0].profile.size(), 2U);
  EXPECT_EQ(regions[0].profile[0].size(), 4U);
  EXPECT_NEAR(history::area_of(regions[0].profile[1]), -9 * kPi, 1e-9);
  EXPECT_TRUE(holds(regions[0].profile, {-9, 0}, 0));
  EXPECT_FALSE(holds(regions[0].profile, {1, 0}, 0));
}

}  // namespace
}  // namespace trueup::history
