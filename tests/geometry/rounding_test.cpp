#include "geometry/rounding.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cstdio>
#include <string>
#include <vector>

namespace trueup {
namespace {

double stored(double value, const char* format, bool as_float) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), format, value);
  return as_float ? std::stof(text.data()) : std::stod(text.data());
}

/// The estimate for a helix that was printed in `format`, and then perhaps converted to floats.
double helix_rounding(double radius, double centre, const char* format, bool as_float) {
  std::vector<Vec3> points;
  points.reserve(200);
  double worst = 0;
  const auto store = [&](double value) {
    const double result = stored(value, format, as_float);
    worst = std::max(worst, std::abs(result - value));
    return result;
  };
  for (int i = 0; i < 200; ++i) {
    points.push_back({store(centre + radius * std::cos(i)), store(radius * std::sin(i)), store(radius * i / 211)});
  }
  const double estimate = estimate_rounding(points);
  EXPECT_GE(estimate, worst) << format;
  return estimate;
}

TEST(Rounding, OfFloatsIsHalfAStepAtTheLargestMagnitude) {
  EXPECT_EQ(helix_rounding(20, 0, "%.17g", true), 0x1p-20);
  EXPECT_EQ(helix_rounding(20, 5000, "%.17g", true), 0x1p-12);
}

TEST(Rounding, OfDoublesGoesByTheSizeAlone) {
  EXPECT_EQ(helix_rounding(20, 0, "%.17g", false), 0x1p-19);
  EXPECT_EQ(helix_rounding(20, 1e6, "%.17g", false), 0x1p-19);
}

TEST(Rounding, FindsPrintedDigitsInTextAndInFloats) {
  for (const bool as_float : {false, true}) {
    EXPECT_NEAR(helix_rounding(20, 0, "%g", as_float), 5e-5, 2e-6);
    EXPECT_NEAR(helix_rounding(20, 100, "%g", as_float), 5e-4, 5e-6);
    EXPECT_NEAR(helix_rounding(20, 0, "%.6e", as_float), 5e-6, 2e-6);
    EXPECT_NEAR(helix_rounding(20, 0, "%.3f", as_float), 5e-4, 2e-6);
    EXPECT_NEAR(helix_rounding(20, 1500, "%.3f", as_float), 5e-4, 7e-5);
    EXPECT_NEAR(helix_rounding(5, 0, "%.2f", as_float), 5e-3, 2e-6);
  }
}

TEST(Rounding, DoesNotMistakeRoundNumbersForIt) {
  EXPECT_EQ(estimate_rounding(std::vector<Vec3>{{0, 0, 0}, {10, 20, 30}}), 0x1p-20);
  EXPECT_EQ(estimate_rounding(std::vector<Vec3>{{0, 0, 0}, {120.5, 60.2, 3.1}}), 0x1p-18);
  std::vector<Vec3> voxels;
  voxels.reserve(100);
  for (int i = 0; i < 100; ++i) voxels.push_back({1.0 * i, 99.0 - i, 0});
  EXPECT_EQ(estimate_rounding(voxels), 0x1p-18);
}

TEST(Rounding, OfNothingIsZero) {
  EXPECT_EQ(estimate_rounding({}), 0);
  EXPECT_EQ(estimate_rounding(std::vector<Vec3>(3)), 0);
}

}  // namespace
}  // namespace trueup
