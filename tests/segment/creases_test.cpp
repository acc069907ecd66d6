#include "segment/creases.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <set>

#include "geometry/vector_tools.hpp"
#include "support/labelled_mesh.hpp"

namespace trueup::test {
namespace {

constexpr int kCells = 20;

/// A square of cells from (0, -10) to (20, 10), as one free-form patch. The height may differ by the side of y = 0.
LabelledMesh sheet(const std::function<double(double x, double y, int side)>& height) {
  Mesh mesh;
  for (int i = 0; i < kCells; ++i)
    for (int j = -kCells / 2; j < kCells / 2; ++j) {
      const int first = count_of(mesh.vertices);
      for (const Vec2& p : {Vec2{0, 0}, Vec2{1, 0}, Vec2{1, 1}, Vec2{0, 1}})
        mesh.vertices.push_back({i + p.x, j + p.y, height(i + p.x, j + p.y, j < 0 ? -1 : 1)});
      mesh.triangles.insert(mesh.triangles.end(), {{first, first + 1, first + 2}, {first, first + 2, first + 3}});
    }
  return labelled(mesh, {});
}

void part(LabelledMesh& sheet) {
  part_at_creases(sheet.mesh, estimate_tolerances({30, 1e-9}, {}, {}), sheet.segmentation);
}

std::set<int> patches_on(const LabelledMesh& sheet, int side) {
  std::set<int> patches;
  for (int t = 0; t < sheet.mesh.triangle_count(); ++t)
    if (side * mean_of<Vec3>(sheet.mesh.corners(t)).y > 0) patches.insert(sheet.segmentation.patch_of[t]);
  return patches;
}

TEST(Creases, ASmoothPatchStaysWhole) {
  LabelledMesh wave = sheet([](double x, double y, int) { return std::sin(x / 3) * std::cos(y / 4); });
  part(wave);
  EXPECT_EQ(wave.segmentation.patches.size(), 1);
}

TEST(Creases, ARidgeThatFadesIsFollowedToTheBorder) {
  LabelledMesh roof = sheet([](double x, double y, int) { return -std::abs(y) * (0.02 + x / 20); });
  part(roof);
  EXPECT_EQ(roof.segmentation.patches.size(), 2);
  ASSERT_EQ(patches_on(roof, 1).size(), 1);
  ASSERT_EQ(patches_on(roof, -1).size(), 1);
  EXPECT_NE(patches_on(roof, 1), patches_on(roof, -1));
}

TEST(Creases, TheTwoSidesOfASlitComeApart) {
  LabelledMesh fork = sheet([](double x, double, int side) { return side * 0.03 * square(std::max(0.0, x - 6)); });
  // The cut must reach a neighbour other than what lies in the slit, which is nothing here.
  Segmentation& start = fork.segmentation;
  start.patches.push_back({});
  for (int t = 0; t < fork.mesh.triangle_count(); ++t)
    if (mean_of<Vec3>(fork.mesh.corners(t)).x < 1) start.patch_of[t] = 1;
  part(fork);
  EXPECT_EQ(start.patches.size(), 3);
  EXPECT_NE(start.patch_of[2 * kCells * (kCells - 1)], start.patch_of.back());
}

}  // namespace
}  // namespace trueup::test
