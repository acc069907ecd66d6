#include "scan/sample/remesh.hpp"

#include <gtest/gtest.h>

#include "geometry/vector_tools.hpp"
#include "scan/sample/resolution.hpp"
#include "support/fusing.hpp"
#include "support/labelled_mesh.hpp"

namespace trueup::test {
namespace {

TEST(Remesh, GivesEvenTrianglesOnTheSameSurfaceFromFewOrMany) {
  for (const int cells : {1, 120}) {
    const SurfaceMesh cube = linked(gridded_cube(cells));
    const auto [mesh, vertex_of] = scan::remesh(cube, 0.25);
    EXPECT_NEAR(std::sqrt(600.0 / mesh.vertex_count()), 0.25, 0.06) << cells;
    EXPECT_EQ(euler_characteristic_of(mesh), 2);
    // Coarser triangles may cut each of the twelve edges by half a spacing.
    EXPECT_NEAR(volume_of(mesh), 1000, 12 * 10 * square(0.25 / 2));
    for (int h = 0; h < count_of(mesh.twins); ++h) {
      ASSERT_EQ(mesh.to(mesh.twins[h]), mesh.from(h));
      ASSERT_LT(norm(mesh.vertices[mesh.to(h)] - mesh.vertices[mesh.from(h)]), 0.6);
    }
    for (int v = 0; v < cube.vertex_count(); ++v)
      ASSERT_LT(norm(mesh.vertices.at(vertex_of[v]) - cube.vertices[v]), 0.6);
  }
}

TEST(Resolution, FollowsTheRoundingOfTheEdges) {
  const auto spacing_after = [](int smoothing) {
    const Fusion fusion{.spacing = 0.04, .smoothing = smoothing, .noise = 4e-4, .warp = 0};
    const SurfaceMesh cube = linked(fused(gridded_cube(1), fusion));
    return spacing_for(cube, scan::samples_of(cube), std::nullopt);
  };
  EXPECT_FALSE(spacing_after(0));
  EXPECT_GT(spacing_after(4), 0.06);
}

TEST(Resolution, ADetailIsThreeSpacings) {
  const SurfaceMesh cube = linked(fused(gridded_cube(1), {.spacing = 0.1, .smoothing = 0, .noise = 1e-3, .warp = 0}));
  EXPECT_NEAR(spacing_for(cube, scan::samples_of(cube), 0.9).value_or(0), 0.3, 1e-9);
  EXPECT_FALSE(spacing_for(cube, scan::samples_of(cube), 0.01));
}

}  // namespace
}  // namespace trueup::test
