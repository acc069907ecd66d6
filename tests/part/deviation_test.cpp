#include "part/deviation.hpp"

#include <gtest/gtest.h>

namespace trueup::test {
namespace {

TEST(Deviation, IsToTheNearestPointOfATriangle) {
  const std::array<Vec3, 3> triangle{{{0, 0, 0}, {4, 0, 0}, {0, 3, 0}}};
  EXPECT_DOUBLE_EQ(distance_to_triangle({1, 1, 2}, triangle), 2);
  EXPECT_DOUBLE_EQ(distance_to_triangle({2, -3, 4}, triangle), 5);
  EXPECT_DOUBLE_EQ(distance_to_triangle({7, -4, 0}, triangle), 5);
}

TEST(Deviation, ATriangleWithNoWidthHoldsThePointsOfItsSides) {
  for (int i = 1; i < 200; ++i) {
    const Vec3 start{26.3 + i, -62.5, -17.1};
    const Vec3 end{47.1, -1.8 * i, 39.7};
    const std::array triangle{start, mix(start, end, 0.01), end};
    EXPECT_LT(distance_to_triangle(mix(start, end, 0.5), triangle), 1e-9) << i;
  }
}

}  // namespace
}  // namespace trueup::test
