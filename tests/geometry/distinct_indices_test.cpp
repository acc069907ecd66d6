#include "geometry/distinct_indices.hpp"

#include <gtest/gtest.h>

namespace trueup {
namespace {

std::vector<int> distinct(const std::vector<int>& indices) {
  return distinct_indices([&](const auto& visit) { std::ranges::for_each(indices, visit); });
}

TEST(DistinctIndices, AreRisingWhetherTheyLieCloseOrFarApart) {
  EXPECT_EQ(distinct({}), std::vector<int>{});
  EXPECT_EQ(distinct({7, 7}), std::vector{7});
  EXPECT_EQ(distinct({164, 100, 163, 228, 100, 164}), (std::vector{100, 163, 164, 228}));
  EXPECT_EQ(distinct({2'000'000'000, 0, 5, 0}), (std::vector{0, 5, 2'000'000'000}));
}

}  // namespace
}  // namespace trueup
