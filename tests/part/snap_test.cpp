#include "part/snap.hpp"

#include <gtest/gtest.h>

#include "support/labelled_mesh.hpp"
#include "support/mesh_edits.hpp"
#include "support/modelling.hpp"

namespace trueup::test {
namespace {

constexpr Precision kScan{.size = 200, .noise = 1e-6, .loose = 0.04, .sag = 0.04, .spacing = 0.5, .scatter = 0.02};
constexpr Vec3 kUp{0, 0, 1};

void shake(SurfaceMesh& mesh, double reach) { mesh.vertices = nudged({mesh.vertices}, 1, reach, 1).vertices; }

TEST(Snap, PutsEachVertexOnAllOfItsSurfaces) {
  LabelledMesh shaft = labelled(tessellate(cylinder(upwards(0, 0, 0), 5, 20)).mesh,
                                {Cylinder{{}, kUp, 5}, Plane{{}, -kUp}, Plane{{0, 0, 20}, kUp}});
  shake(shaft.mesh, 0.1);
  ASSERT_GT(farthest_from_surfaces(shaft), 0.05);
  snap_to_surfaces(shaft.mesh, shaft.segmentation, kScan);
  EXPECT_LT(farthest_from_surfaces(shaft), 1e-6);
  EXPECT_TRUE(shaft.mesh.moved);
}

TEST(Snap, LeavesAnExactMeshWhereItIs) {
  LabelledMesh cube = labelled(gridded_cube(4), box_planes({10, 10, 10}));
  const std::vector<Vec3> before = cube.mesh.vertices;
  snap_to_surfaces(cube.mesh, cube.segmentation, kScan);
  for (size_t v = 0; v < before.size(); ++v) EXPECT_LT(norm(cube.mesh.vertices[v] - before[v]), 1e-9);
}

TEST(Snap, ABorderBetweenSurfacesThatNeverMeetLiesHalfway) {
  LabelledMesh cube = labelled(gridded_cube(4), box_planes({10, 10, 10}));
  cube.segmentation.patches.push_back({.primitive = Plane{{0, 0, 11}, kUp}});
  for (int t = 0; t < cube.mesh.triangle_count(); ++t) {
    const Vec3 centre = mean_of<Vec3>(cube.mesh.corners(t));
    if (centre.z > 9.99 && std::max(std::abs(centre.x - 5), std::abs(centre.y - 5)) < 2.5)
      cube.segmentation.patch_of[t] = count_of(cube.segmentation.patches) - 1;
  }
  snap_to_surfaces(cube.mesh, cube.segmentation, kScan);
  const auto at_height = [&](double z) {
    return std::ranges::count_if(cube.mesh.vertices, [&](const Vec3& v) { return std::abs(v.z - z) < 1e-6; });
  };
  EXPECT_EQ(at_height(10.5), 8);
  EXPECT_EQ(at_height(11), 1);
}

TEST(Sharpen, GivesBackTheEdgesAndCornersThatAScannerRounded) {
  LabelledMesh cube = labelled(gridded_cube(20), box_planes({10, 10, 10}));
  for (Vec3& v : cube.mesh.vertices) {
    const Vec3 core{std::clamp(v.x, 0.5, 9.5), std::clamp(v.y, 0.5, 9.5), std::clamp(v.z, 0.5, 9.5)};
    v = core + 0.5 * normalized(v - core);
  }
  shake(cube.mesh, 0.03);
  ASSERT_LT(volume_of(cube.mesh), 995);
  sharpen(cube.mesh, cube.segmentation, kScan);
  EXPECT_LT(farthest_from_surfaces(cube), 1e-6);
  EXPECT_NEAR(volume_of(cube.mesh), 1000, 1e-3);
}

TEST(Snap, SurfacesAreTangentOnlyIfTheyTouchWithinTheScatter) {
  const auto is_tangent_at_height = [](double height, double x) {
    return are_tangent_at(Plane{{}, kUp}, Cylinder{{0, 0, height}, {0, 1, 0}, 3}, {x, 0, 0}, kScan);
  };
  EXPECT_TRUE(is_tangent_at_height(3, 0.3));
  EXPECT_TRUE(is_tangent_at_height(3.02, 0.3));
  EXPECT_FALSE(is_tangent_at_height(3.2, 0.3));
  EXPECT_FALSE(is_tangent_at_height(2.8, 1.08));
  EXPECT_FALSE(is_tangent_at_height(0, 3));
}

}  // namespace
}  // namespace trueup::test
