#include <gtest/gtest.h>

#include "scan/segment/segment_samples.hpp"
#include "support/fusing.hpp"
#include "support/labelled_mesh.hpp"

namespace trueup::test {
namespace {

scan::Samples warped_cube(double warp) {
  return scan::samples_of(
      linked(fused(gridded_cube(1), {.spacing = 0.15, .smoothing = 0, .noise = 0.001, .warp = warp})));
}

scan::Regions segmented(scan::Samples& samples) {
  return segment_samples(samples, estimate_noise(samples, scan::kSmoothestMesh, {}), {});
}

TEST(Unwarp, BowedFacesComeOutFlat) {
  scan::Samples samples = warped_cube(0.01);
  const scan::Regions regions = segmented(samples);
  ASSERT_EQ(regions.smallest_first().size(), 6);
  ASSERT_EQ(samples.shifts.size(), samples.points.size());
  double before = 0;
  double after = 0;
  for (const scan::Region& region : regions.all)
    for (const int i : region.members) {
      before += square(distance_to(region.surface.value_or(Plane{}), samples.points[i] - samples.shifts[i]));
      after += square(distance_to(region.surface.value_or(Plane{}), samples.points[i]));
    }
  EXPECT_LT(after, before / 4);
}

TEST(Unwarp, NoiseAloneMovesNothing) {
  scan::Samples samples = warped_cube(0);
  EXPECT_EQ(segmented(samples).smallest_first().size(), 6);
  EXPECT_TRUE(samples.shifts.empty());
}

}  // namespace
}  // namespace trueup::test
