#include "scan/mesh/crust.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "scan/sample/cloud_samples.hpp"
#include "support/labelled_mesh.hpp"
#include "support/scanning.hpp"
#include "trueup/convert.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

constexpr double kCupVolume = kPi * (15 * 15 * 20 - 13.8 * 13.8 * 18);

/// Its wall is 1.2 thick, and its points lie about 0.9 apart.
std::vector<Vec3> points_of_cup() {
  const Field cup{[](const Vec3& p) {
                    const double radius = std::hypot(p.x, p.y);
                    return std::max({radius - 15, std::abs(p.z - 10) - 10, std::min(13.8 - radius, p.z - 2)});
                  },
                  {-15, -15, 0},
                  {15, 15, 20}};
  return scan_cloud(cup, {.spacing = 0.9, .noise = 0.03}).points;
}

TEST(Crust, KeepsTheSidesOfAThinWallApart) {
  const SurfaceMesh mesh = crust_of(scan::link_cloud(points_of_cup()).samples).value_or(SurfaceMesh{});
  ASSERT_EQ(mesh.shells.size(), 1);
  EXPECT_TRUE(mesh.shells[0].closed);
  EXPECT_NEAR(volume_of(mesh), kCupVolume, 0.04 * kCupVolume);
}

TEST(Crust, ASheetHasNone) {
  std::vector<Vec3> points = points_of_cup();
  std::erase_if(points, [](const Vec3& p) { return std::hypot(p.x, p.y) < 14.5; });
  EXPECT_FALSE(crust_of(scan::link_cloud(points).samples));
}

TEST(Crust, NorHaveAFewPoints) {
  EXPECT_FALSE(crust_of(scan::link_cloud(std::vector<Vec3>{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}).samples));
}

TEST(Crust, ACoarseCloudOfACupGivesTheCup) {
  const Conversion result = convert_cloud({points_of_cup()});
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  EXPECT_EQ(std::ranges::count(result.faces, FaceType::cylinder, &FaceReport::type), 2);
  EXPECT_NEAR(result.summary.volume, kCupVolume, 0.04 * kCupVolume);
}

}  // namespace
}  // namespace trueup::test
