#include "scan/segment/grow.hpp"

#include <gtest/gtest.h>

#include "scan/scanned_shapes.hpp"
#include "scan/segment/segment_samples.hpp"

namespace trueup::test {
namespace {

constexpr Vec3 kUp{0, 0, 1};
constexpr std::array<Primitive, 3> kFaces{Cylinder{{}, kUp, 6}, Plane{6 * kUp, kUp}, Plane{-6 * kUp, kUp}};

class ScannedPeg : public testing::Test {
 protected:
  scan::Samples samples = scanned(peg_field(), {.spacing = 0.3});
  scan::Regions regions{samples, scan::estimate_noise(samples, 0, {})};
};

TEST_F(ScannedPeg, AFlatSeedOnTheWallGrowsIntoACylinder) {
  const auto nearest = std::ranges::min_element(samples.points, {}, [](const Vec3& p) {
    return norm(p - Vec3{6, 0, 0});
  });
  scan::Walker walker(samples);
  const std::vector<int> seed =
      walker.gather(static_cast<int>(nearest - samples.points.begin()), 12, [](int) { return true; });
  const auto admits = [&](int i, const Primitive& surface) {
    return std::abs(samples.points[i].z) < 3 && distance_to(surface, samples.points[i]) < regions.noise.limit();
  };
  const scan::Grown grown = grow(regions, walker, {{Plane{{6, 0, 0}, {1, 0, 0}}}, seed}, {}, admits);
  EXPECT_NEAR(std::get<Cylinder>(grown.fit.surface).radius, 6, 0.01);
  const int band =
      static_cast<int>(std::ranges::count_if(samples.points, [](const Vec3& p) { return std::abs(p.z) < 3; }));
  EXPECT_LE(count_of(grown.members), band);
  EXPECT_GT(count_of(grown.members), 0.9 * band);
}

TEST_F(ScannedPeg, WideFacesCoverMostOfItAndCrossNoEdge) {
  grow_wide_faces(regions);
  for (const scan::Region& region : regions.all) {
    const auto lies_on = [&](const Primitive& face) {
      return std::ranges::all_of(region.members, [&](int i) { return distance_to(face, samples.points[i]) < 0.1; });
    };
    EXPECT_EQ(std::ranges::count_if(kFaces, lies_on), 1);
  }
  EXPECT_LT(std::ranges::count(regions.labels, kNone), samples.count() / 5);
}

TEST_F(ScannedPeg, SegmentingGivesTheWallAndTheEndsAndNothingElse) {
  std::vector<scan::Region> faces = segment_samples(samples, regions.noise, {}).all;
  std::erase_if(faces, [](const scan::Region& region) { return region.members.empty(); });
  std::ranges::sort(faces, std::greater{}, [](const scan::Region& region) { return region.members.size(); });
  ASSERT_EQ(faces.size(), 3);
  EXPECT_NEAR(std::get<Cylinder>(*faces[0].surface).radius, 6, 0.01);
  for (const int end : {1, 2}) EXPECT_NEAR(distance_to(std::get<Plane>(*faces[end].surface), {}), 6, 0.01);
}

}  // namespace
}  // namespace trueup::test
