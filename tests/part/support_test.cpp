#include "part/support.hpp"

#include <gtest/gtest.h>

#include "support/labelled_mesh.hpp"

namespace trueup::test {
namespace {

constexpr Precision kPrecision{.size = 17, .noise = 1e-6, .loose = 1e-3, .sag = 0.01};
constexpr int kHighX = 1;
constexpr int kTop = 5;

class CubeSupport : public testing::Test {
 protected:
  Vec3& vertex_at(const Vec3& place) {
    return *std::ranges::min_element(cube.mesh.vertices, {}, [&](const Vec3& v) { return norm(v - place); });
  }
  void roughen_top(double height) {
    for (Vec3& v : cube.mesh.vertices)
      if (v.z == 10) v.z += height = -height;
  }
  Support support() const { return support_of(cube.mesh, cube.segmentation, kPrecision, nullptr); }

  LabelledMesh cube = labelled(gridded_cube(4), box_planes({10, 10, 10}));
};

TEST_F(CubeSupport, AnExactFaceRestsOnEachOfItsVerticesOnce) {
  const FaceSupport top = support()[kTop];
  EXPECT_EQ(top.points.size(), 25);
  EXPECT_EQ(largest_distance(cube.segmentation.patches[kTop].primitive, top.points), 0);
  EXPECT_EQ(top.slack, kPrecision.noise);
}

TEST_F(CubeSupport, AFreeFormFaceHasNone) {
  cube.segmentation.patches[kTop].kind = PatchKind::spline;
  EXPECT_TRUE(support()[kTop].points.empty());
}

TEST_F(CubeSupport, AVertexThatIsOffOneFaceSupportsNeither) {
  vertex_at({10, 5, 10}).z += 5e-4;
  EXPECT_EQ(support()[kTop].points.size(), 24);
  EXPECT_EQ(support()[kHighX].points.size(), 24);
}

TEST_F(CubeSupport, AVertexOnAChordStillSupportsItsOtherFace) {
  vertex_at({10, 5, 10}).z -= kPrecision.sag;
  EXPECT_EQ(support()[kTop].points.size(), 24);
  EXPECT_EQ(support()[kHighX].points.size(), 25);
}

TEST_F(CubeSupport, ARoughFaceKeepsItsVerticesAndMayMoveFarther) {
  roughen_top(1e-5);
  const FaceSupport top = support()[kTop];
  EXPECT_EQ(top.points.size(), 25);
  EXPECT_GE(top.slack, 1e-5);
  EXPECT_LT(top.slack, 1e-4);
}

TEST_F(CubeSupport, NoFaceMayMoveAsFarAsAChanceFitMisses) {
  roughen_top(9e-4);
  EXPECT_LT(support()[kTop].slack, 2e-4);
}

TEST(Support, TrianglesAreListedByPatch) {
  const Segmentation segmentation{.patches = std::vector<MeshPatch>(3), .patch_of = {2, 0, 2, 0}};
  EXPECT_EQ(triangles_by_patch(segmentation), (std::vector<std::vector<int>>{{1, 3}, {}, {0, 2}}));
}

}  // namespace
}  // namespace trueup::test
