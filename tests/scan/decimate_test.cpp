#include "scan/sharpen/decimate.hpp"

#include <gtest/gtest.h>

#include "support/labelled_mesh.hpp"
#include "support/mesh_edits.hpp"

namespace trueup::test {
namespace {

constexpr Precision kPrecision{.size = 17, .noise = 1e-6, .loose = 0.02, .sag = 0.05, .spacing = 0.5, .scatter = 0.01};

/// Of the middle of any edge.
double deepest_chord(const SurfaceMesh& mesh, const Sphere& ball) {
  double deepest = 0;
  for (int h = 0; h < count_of(mesh.twins); ++h)
    deepest = std::max(deepest, distance_to(ball, mix(mesh.vertices[mesh.from(h)], mesh.vertices[mesh.to(h)], 0.5)));
  return deepest;
}

TEST(Decimate, LeavesOfACubeItsCorners) {
  LabelledMesh cube = labelled(gridded_cube(20), box_planes({10, 10, 10}));
  const std::vector<Vec3> before = cube.mesh.vertices;
  const std::vector<int> vertex_of = scan::decimate(cube.mesh, cube.segmentation, kPrecision, cube.mesh.vertex_count());
  EXPECT_EQ(cube.mesh.triangle_count(), 12);
  EXPECT_NEAR(volume_of(cube.mesh), 1000, 1e-9);
  EXPECT_EQ(farthest_from_surfaces(cube), 0);
  ASSERT_EQ(vertex_of.size(), before.size());
  for (size_t v = 0; v < before.size(); ++v) {
    const Vec3& now = cube.mesh.vertices.at(vertex_of[v]);
    if (norm(before[v] - Vec3{5, 5, 5}) > 8.6) {
      EXPECT_EQ(now, before[v]);
    }
  }
}

TEST(Decimate, ThinsABallUntilItsChordsSag) {
  const Sphere sphere{{}, 8};
  LabelledMesh ball = labelled(gridded_ball(8, 24), {sphere});
  const int before = ball.mesh.triangle_count();
  scan::decimate(ball.mesh, ball.segmentation, kPrecision, ball.mesh.vertex_count());
  EXPECT_LT(ball.mesh.triangle_count(), before / 3);
  EXPECT_LE(deepest_chord(ball.mesh, sphere), kPrecision.sag);
  EXPECT_EQ(open_edges_of(ball.mesh), 0);
  EXPECT_EQ(euler_characteristic_of(ball.mesh), 2);
}

TEST(Decimate, KeepsAFreeFormFaceNearItsShape) {
  LabelledMesh ball = labelled(gridded_ball(8, 24), {});
  const int before = ball.mesh.triangle_count();
  Precision of_large_part = kPrecision;
  of_large_part.size = 200;  // So that the sag binds, and not the longest edge.
  scan::decimate(ball.mesh, ball.segmentation, of_large_part, ball.mesh.vertex_count());
  EXPECT_LT(ball.mesh.triangle_count(), before / 2);
  EXPECT_LE(deepest_chord(ball.mesh, {{}, 8}), 2 * kPrecision.sag);
}

TEST(Decimate, KeepsAnOpening) {
  LabelledMesh tub = labelled(without_top(gridded_cube(20)), box_planes({10, 10, 10}));
  scan::decimate(tub.mesh, tub.segmentation, kPrecision, tub.mesh.vertex_count());
  EXPECT_EQ(tub.mesh.triangle_count(), 10);
  EXPECT_EQ(open_edges_of(tub.mesh), 4);
}

}  // namespace
}  // namespace trueup::test
