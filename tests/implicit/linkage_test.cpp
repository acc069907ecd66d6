#include "implicit/linkage.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace trueup::implicit {
namespace {

TEST(Linkage, MergesAtTheFarthestPair) {
  const std::vector<int> places{0, 1, 3, 10, 14};
  std::vector<double> heights;
  for (const Link& link : link_completely(places, [](int a, int b) { return std::abs(a - b); }))
    heights.push_back(link.dissimilarity);
  std::ranges::sort(heights);
  EXPECT_EQ(heights, (std::vector<double>{1, 3, 4, 14}));
}

TEST(Linkage, RatioStopSurvivesExactData) {
  EXPECT_EQ(stop_by_ratio(std::vector{0.0, 0.0, 1e-17, 3e-16, 0.1, 0.9}, 1e-14), 4);
  EXPECT_EQ(stop_by_ratio(std::vector{0.0, 1e-17, 3e-16}, 1e-14), 3);
  EXPECT_EQ(stop_by_ratio(std::vector{0.1, 0.9}, 1e-14), 0);
}

TEST(Linkage, OtherStops) {
  const std::vector errors{1e-9, 1e-3, 0.5, 0.6};
  EXPECT_EQ(stop_by_difference(errors, 1e-9), 2);
  EXPECT_EQ(stop_at(errors, 0.55), 3);
}

}  // namespace
}  // namespace trueup::implicit
