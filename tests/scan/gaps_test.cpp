#include "scan/gaps.hpp"

#include <gtest/gtest.h>

#include "geometry/repair/link.hpp"
#include "support/labelled_mesh.hpp"

namespace trueup::test {
namespace {

/// A square that the scanner did not see, in the middle of a side of the cube.
struct Window {
  Vec3 centre;
  double width = 0;
};

/// Samples lie 0.25 apart.
class HoledCube {
 public:
  explicit HoledCube(const std::vector<Window>& windows) {
    repair::Draft draft{linked(gridded_cube(40))};
    samples_ = scan::samples_of(draft);
    draft.origins.resize(draft.triangles.size());
    for (int t = 0; t < draft.triangle_count(); ++t) {
      const Vec3 middle = mean_of<Vec3>(draft.corners(t));
      for (const auto& [centre, width] : windows) {
        const Vec3 off = middle - centre;
        if (std::max({std::abs(off.x), std::abs(off.y), std::abs(off.z)}) < width / 2) draft.drop(t);
      }
    }
    draft.compact();
    orient_shells(draft);
    skin = scan::skin_of(std::move(static_cast<SurfaceMesh&>(draft)));
  }

  scan::Gaps bridge() { return bridge_gaps(skin, samples_); }

  scan::Skin skin;

 private:
  scan::Samples samples_;
};

constexpr Window kPore{{5, 5, 0}, 0.5};
constexpr Window kGap{{5, 0, 5}, 2.5};
constexpr Window kOpening{{5, 5, 10}, 8};

TEST(ScanGaps, APoreIsClosedAndNotCounted) {
  HoledCube cube({kPore});
  ASSERT_EQ(open_edges_of(cube.skin.mesh), 8);
  EXPECT_EQ(cube.bridge().bridged, 0);
  EXPECT_EQ(open_edges_of(cube.skin.mesh), 0);
}

TEST(ScanGaps, AGapIsBridgedWithVerticesThatAreNoSamples) {
  HoledCube cube({kPore, kGap});
  const int measured = cube.skin.mesh.vertex_count();
  const scan::Gaps gaps = cube.bridge();
  const SurfaceMesh& mesh = cube.skin.mesh;
  EXPECT_EQ(gaps.bridged, 1);
  EXPECT_EQ(gaps.open_edges, 0);
  EXPECT_TRUE(mesh.shells.at(0).closed);
  EXPECT_EQ(euler_characteristic_of(mesh), 2);
  EXPECT_NEAR(volume_of(mesh), 1000, 1e-6);
  ASSERT_GT(mesh.vertex_count(), measured);
  EXPECT_EQ(std::ranges::count(cube.skin.sample_of, kNone), mesh.vertex_count() - measured);
}

TEST(ScanGaps, AShellThatFacesInIsTurnedOut) {
  HoledCube cube({kGap});
  for (Vec3& vertex : cube.skin.mesh.vertices) vertex.x = -vertex.x;
  cube.bridge();
  EXPECT_NEAR(volume_of(cube.skin.mesh), 1000, 1e-6);
}

TEST(ScanGaps, BesideAWideOpeningOnlyPoresAreClosed) {
  HoledCube cube({kPore, kGap, kOpening});
  const scan::Gaps gaps = cube.bridge();
  EXPECT_EQ(gaps.bridged, 0);
  EXPECT_EQ(gaps.open_edges, 4 * (10 + 32));
  EXPECT_EQ(open_edges_of(cube.skin.mesh), gaps.open_edges);
}

}  // namespace
}  // namespace trueup::test
