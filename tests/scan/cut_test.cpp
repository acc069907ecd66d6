#include "scan/sharpen/cut.hpp"

#include <gtest/gtest.h>

#include <random>

#include "support/labelled_mesh.hpp"
#include "support/mesh_edits.hpp"

namespace trueup::test {
namespace {

std::vector<int> random_labels(const SurfaceMesh& mesh, unsigned kinds) {
  std::mt19937 random(kinds);
  std::vector<int> labels(mesh.vertices.size());
  for (int& label : labels) label = static_cast<int>(random() % kinds);
  return labels;
}

bool twins_match(const SurfaceMesh& mesh) {
  for (int h = 0; h < count_of(mesh.twins); ++h)
    if (const int twin = mesh.twins[h]; twin != kNone && (mesh.twins[twin] != h || mesh.from(twin) != mesh.to(h)))
      return false;
  return true;
}

TEST(CutBetweenLabels, KeepsTheSolidAndGivesEachOldVertexItsLabelAllRound) {
  for (const unsigned kinds : {1, 2, 3, 50}) {
    SurfaceMesh cube = labelled(gridded_cube(20), {}).mesh;
    const std::vector<int> labels = random_labels(cube, kinds);
    const std::vector<int> label_of = scan::cut_between_labels(cube, labels);
    EXPECT_TRUE(twins_match(cube)) << kinds;
    EXPECT_EQ(open_edges_of(cube), 0);
    EXPECT_EQ(euler_characteristic_of(cube), 2);
    EXPECT_NEAR(volume_of(cube), 1000, 1e-9);
    ASSERT_EQ(label_of.size(), cube.triangles.size());
    for (int h = 0; h < count_of(cube.twins); ++h) {
      if (cube.from(h) >= count_of(labels)) continue;
      ASSERT_EQ(label_of[h / 3], labels[cube.from(h)]) << kinds;
    }
  }
}

TEST(CutBetweenLabels, KeepsAnOpening) {
  SurfaceMesh tub = labelled(without_top(gridded_cube(20)), {}).mesh;
  const std::vector<int> labels = random_labels(tub, 3);
  int open_edges = 0;
  for (int h = 0; h < count_of(tub.twins); ++h)
    if (tub.twins[h] == kNone) open_edges += labels[tub.from(h)] == labels[tub.to(h)] ? 1 : 2;
  scan::cut_between_labels(tub, labels);
  EXPECT_TRUE(twins_match(tub));
  EXPECT_EQ(open_edges_of(tub), open_edges);
}

}  // namespace
}  // namespace trueup::test
