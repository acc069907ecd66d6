#include <gtest/gtest.h>

#include "geometry/repair/link.hpp"
#include "scan/gaps/close_gaps.hpp"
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
    sample_mesh = scan::sample_mesh_of(std::move(static_cast<SurfaceMesh&>(draft)));
  }

  /// With no faces known.
  scan::Gaps bridge() {
    scan::Regions regions(samples_, {});
    return close_gaps(sample_mesh, regions);
  }

  /// With the six sides as regions.
  scan::Gaps extend() {
    scan::Regions regions(samples_, {.scatter = 0.01, .tilt = 0.02, .rounding = 0.45});
    for (const Primitive& side : box_planes({10, 10, 10})) {
      std::vector<int> members;
      for (int i = 0; i < samples_.count(); ++i)
        if (distance_to(side, samples_.points[i]) < 1e-9 && regions.labels[i] == kNone) members.push_back(i);
      regions.add(side, std::move(members));
    }
    return close_gaps(sample_mesh, regions);
  }

  scan::SampleMesh sample_mesh;

 private:
  scan::Samples samples_;
};

constexpr Window kPore{{5, 5, 0}, 0.5};
constexpr Window kGap{{5, 0, 5}, 2.5};
constexpr Window kOpening{{5, 5, 10}, 8};

TEST(ScanGaps, APoreIsClosedAndNotCounted) {
  HoledCube cube({kPore});
  ASSERT_EQ(open_edges_of(cube.sample_mesh.mesh), 8);
  EXPECT_EQ(cube.bridge().bridged, 0);
  EXPECT_EQ(open_edges_of(cube.sample_mesh.mesh), 0);
}

TEST(ScanGaps, AGapIsBridgedWithVerticesThatAreNoSamples) {
  HoledCube cube({kPore, kGap});
  const int measured = cube.sample_mesh.mesh.vertex_count();
  const scan::Gaps gaps = cube.bridge();
  const SurfaceMesh& mesh = cube.sample_mesh.mesh;
  EXPECT_EQ(gaps.bridged, 1);
  EXPECT_EQ(gaps.open_edges, 0);
  EXPECT_TRUE(mesh.shells.at(0).closed);
  EXPECT_EQ(euler_characteristic_of(mesh), 2);
  EXPECT_NEAR(volume_of(mesh), 1000, 1e-6);
  ASSERT_GT(mesh.vertex_count(), measured);
  EXPECT_EQ(std::ranges::count(cube.sample_mesh.sample_of, kNone), mesh.vertex_count() - measured);
}

TEST(ScanGaps, AShellThatFacesInIsTurnedOut) {
  HoledCube cube({kGap});
  for (Vec3& vertex : cube.sample_mesh.mesh.vertices) vertex.x = -vertex.x;
  cube.bridge();
  EXPECT_NEAR(volume_of(cube.sample_mesh.mesh), 1000, 1e-6);
}

TEST(ScanGaps, FacesAreExtendedOverAWideGapAndRoundACorner) {
  HoledCube cube({kOpening, {{0, 0, 0}, 8}});
  const int measured = cube.sample_mesh.mesh.vertex_count();
  const scan::Gaps gaps = cube.extend();
  const SurfaceMesh& mesh = cube.sample_mesh.mesh;
  EXPECT_EQ(gaps.lids, 0);
  EXPECT_EQ(open_edges_of(mesh), 0);
  EXPECT_EQ(euler_characteristic_of(mesh), 2);
  // A flat bridge would cut 10 off the corner.
  EXPECT_NEAR(volume_of(mesh), 1000, 1);
  const std::vector<Primitive> sides = box_planes({10, 10, 10});
  for (int v = measured; v < mesh.vertex_count(); ++v)
    EXPECT_LT(gaps.labels[v] == kNone ? 0 : distance_to(sides.at(gaps.labels[v]), mesh.vertices[v]), 1e-9);
}

TEST(ScanGaps, BesideAWideOpeningWithNoFacesOnlyPoresAreClosed) {
  HoledCube cube({kPore, kGap, kOpening});
  const scan::Gaps gaps = cube.bridge();
  EXPECT_EQ(gaps.bridged, 0);
  EXPECT_EQ(gaps.open_edges, 4 * (10 + 32));
  EXPECT_EQ(open_edges_of(cube.sample_mesh.mesh), gaps.open_edges);
}

}  // namespace
}  // namespace trueup::test
