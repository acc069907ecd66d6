#include "geometry/runs.hpp"

#include <gtest/gtest.h>

#include "geometry/vertex_shares.hpp"
#include "support/labelled_mesh.hpp"
#include "support/mesh_edits.hpp"

namespace trueup::test {
namespace {

TEST(Runs, KeepTheOrderOfWhatIsKept) {
  for (const int count : {0, 7, 100'003}) {
    std::vector<int> items(count);
    std::iota(items.rbegin(), items.rend(), 0);
    std::vector<int> expected = items;
    std::erase_if(expected, [](int item) { return item % 3 == 0; });
    keep_if(items, [](int item) { return item % 3 != 0; });
    EXPECT_EQ(items, expected);
  }
}

TEST(VertexShares, GiveEachVertexItsTrianglesInOrder) {
  const SurfaceMesh mesh = labelled(gridded_cube(60), {}).mesh;
  ASSERT_GT(count_runs(mesh.triangle_count()), 1);
  std::vector<std::vector<int>> expected(mesh.vertices.size());
  for (int t = 0; t < mesh.triangle_count(); ++t)
    for (const int v : mesh.triangles[t]) expected[v].push_back(t);
  std::vector<std::vector<int>> found(mesh.vertices.size());
  visit_by_vertex_shares(mesh, [&](int t, const trueup::Run& own) {
    for (const int v : mesh.triangles[t])
      if (own.holds(v)) found[v].push_back(t);
  });
  EXPECT_EQ(found, expected);
}

}  // namespace
}  // namespace trueup::test
