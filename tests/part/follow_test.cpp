#include "part/follow.hpp"

#include <gtest/gtest.h>

#include "support/labelled_mesh.hpp"
#include "support/modelling.hpp"

namespace trueup::test {
namespace {

constexpr Precision kPrecision{.size = 22, .noise = 1e-6, .loose = 1e-3, .sag = 0.03};
constexpr Vec3 kUp{0, 0, 1};

class Following : public testing::Test {
 protected:
  std::optional<SurfaceMesh> follow(const Cylinder& wall) {
    after.patches[0].primitive = wall;
    return follow_surfaces(shaft.mesh, shaft.segmentation, after, kPrecision);
  }

  LabelledMesh shaft = labelled(tessellate(cylinder(upwards(0, 0, 0), 5, 20)).mesh,
                                {Cylinder{{}, kUp, 5}, Plane{{}, -kUp}, Plane{{0, 0, 20}, kUp}});
  Segmentation after = shaft.segmentation;
};

TEST_F(Following, ASlightMoveLeavesTheMeshAlone) { EXPECT_FALSE(follow({{}, kUp, 5.001})); }

TEST_F(Following, AWallThatMovesByMoreThanItsDiameterKeepsItsShape) {
  const auto moved = follow({{15, 0, 0}, kUp, 6});
  ASSERT_TRUE(moved);
  EXPECT_LT(farthest_from_surfaces({*moved, after}), 1e-6);
  EXPECT_NEAR(volume_of(*moved), square(1.2) * volume_of(shaft.mesh), 1e-3);
}

}  // namespace
}  // namespace trueup::test
