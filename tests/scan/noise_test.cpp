#include "scan/sample/noise.hpp"

#include <gtest/gtest.h>

#include "scan/scanned_shapes.hpp"

namespace trueup::test {
namespace {

using scan::estimate_noise;

TEST(ScanNoise, IsMeasuredInSpiteOfCurvatureAndEdges) {
  for (const double noise : {0.01, 0.02, 0.03}) {
    const scan::Noise found = estimate_noise(scanned(peg_field(), {.spacing = 0.3, .noise = noise}), 0, {});
    EXPECT_NEAR(found.scatter, noise, 0.2 * noise);
    EXPECT_LT(found.waviness, 0.1);
    EXPECT_FALSE(found.given);
  }
}

TEST(ScanNoise, IncludesWavesThatNeighboursShare) {
  const Scanner wavy{.spacing = 0.2, .noise = 0.005, .waviness = 0.015};
  const scan::Noise found = estimate_noise(scanned(peg_field(), wavy), 0, {});
  EXPECT_NEAR(found.scatter, std::hypot(wavy.noise, wavy.waviness), 0.005);
  EXPECT_GT(found.waviness, 0.5);
}

TEST(ScanNoise, ComputedPointsHaveTheLeastScatterAndSharpEdges) {
  const scan::Samples samples = scan::samples_of(linked(gridded_cube(20)));
  const scan::Noise found = estimate_noise(samples, 0.004, {});
  EXPECT_DOUBLE_EQ(found.scatter, 0.004 * samples.spacing);
  EXPECT_EQ(found.rounding, 0);
  EXPECT_EQ(found.waviness, 0);
}

TEST(ScanNoise, AToleranceReplacesTheLimit) {
  const scan::Noise found = estimate_noise(scanned(peg_field(), {}), 0, 0.5);
  EXPECT_DOUBLE_EQ(found.limit(), 0.5);
  EXPECT_TRUE(found.given);
}

TEST(ScanNoise, IsTooMuchWhenItNearsTheSpacing) {
  EXPECT_FALSE(scan::is_too_noisy(scanned(peg_field(), {.spacing = 0.3, .noise = 0.02})));
  EXPECT_TRUE(scan::is_too_noisy(scanned(peg_field(), {.spacing = 0.3, .noise = 0.15})));
}

}  // namespace
}  // namespace trueup::test
