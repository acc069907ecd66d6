#include "scan/sample/is_scan.hpp"

#include <gtest/gtest.h>

#include "scan/scanned_shapes.hpp"
#include "support/mesh_edits.hpp"
#include "support/modelling.hpp"

namespace trueup::test {
namespace {

bool looks_scanned(const Mesh& mesh) { return scan::is_scan(linked(mesh), 17, 1e-5); }

TEST(IsScan, MeasuredVerticesAre) {
  EXPECT_TRUE(looks_scanned(scan_mesh(peg_field(), {})));
  EXPECT_TRUE(looks_scanned(nudged(gridded_cube(20), 1, 0.01, 1)));
}

TEST(IsScan, ResampledVerticesAreThoughTheyHaveNoNoise) {
  EXPECT_TRUE(looks_scanned(scan_mesh(ball_field(), {.noise = 0})));
}

TEST(IsScan, AnEvenMeshOfExactVerticesIsNot) {
  EXPECT_FALSE(looks_scanned(gridded_ball(8, 20)));
  EXPECT_FALSE(looks_scanned(gridded_cube(20)));
}

TEST(IsScan, AMeshThatIsExactOnASmallPartOfItsCurvedFacesIsNot) {
  Mesh egg = gridded_ball(8, 20);
  for (Vec3& vertex : egg.vertices) vertex.z -= 0.02 * square(std::min(0.0, vertex.z - 5));
  EXPECT_FALSE(looks_scanned(egg));
}

TEST(IsScan, NoisyVerticesOnFewOrLongTrianglesAreNot) {
  EXPECT_FALSE(looks_scanned(nudged(gridded_ball(8, 6), 1, 0.01, 1)));
  const Mesh slivers = tessellate(regular_prism({0, 0, 0}, 600, 6, 12)).mesh;
  ASSERT_GT(slivers.triangles.size(), 2000);
  EXPECT_FALSE(looks_scanned(nudged(slivers, 1, 0.001, 1)));
}

}  // namespace
}  // namespace trueup::test
