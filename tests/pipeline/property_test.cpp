#include <gtest/gtest.h>

#include <BRepFilletAPI_MakeFillet.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <algorithm>
#include <gp.hxx>
#include <random>

#include "support/known_answer.hpp"
#include "support/mesh_edits.hpp"
#include "support/modelling.hpp"
#include "support/scratch_folder.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

using enum FaceType;

/// A plate of 3 x 2 cells, each with a random feature, and perhaps with every edge of the plate rounded.
class RandomSolid : public testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    const double height = between(8, 14);
    TopoDS_Shape shape = box({0, 0, 0}, {3 * kCell, 2 * kCell, height});
    answer.faces[plane] = 6;
    if (random() % 2 == 0) shape = rounded(shape, between(1, 2));
    for (int cell = 0; cell < 6; ++cell) {
      const int row = cell / 3;
      shape = with_feature(shape, {kCell * (cell % 3) + between(9, 11), kCell * row + between(9, 11), height});
    }
    ModelledPart part = tessellate(shape);
    mesh = std::move(part.mesh);
    answer.volume = part.volume;
    answer.precision = 1e-4;
    std::ranges::sort(answer.radii);
  }

  /// In steps of 0.05, as a designer would choose.
  double between(double low, double high) {
    return low + 0.05 * static_cast<double>(random() % std::lround((high - low) / 0.05));
  }
  Vec3 any_vector() { return {between(-20, 20), between(-20, 20), between(1, 20)}; }

  std::mt19937 random{static_cast<unsigned>(GetParam())};
  Mesh mesh;
  KnownAnswer answer;

 private:
  static constexpr double kCell = 20;

  void count(FaceType type, int faces, double radius = 0) {
    answer.faces[type] += faces;
    if (radius > 0) answer.radii.insert(answer.radii.end(), faces, radius);
  }

  TopoDS_Shape rounded(const TopoDS_Shape& block, double radius) {
    BRepFilletAPI_MakeFillet fillets(block);
    for (TopExp_Explorer edge(block, TopAbs_EDGE); edge.More(); edge.Next())
      fillets.Add(radius, TopoDS::Edge(edge.Current()));
    count(FaceType::cylinder, 12, radius);
    count(sphere, 8, radius);
    return fillets.Shape();
  }

  TopoDS_Shape with_feature(const TopoDS_Shape& shape, const gp_Pnt& top) {
    const gp_Ax2 down(top, -gp::DZ());
    const double radius = between(1, 3);
    const double depth = between(1, 3);
    const unsigned kind = random() % 6;
    if (kind == 0) {
      count(plane, 7);
      return cut(shape, {regular_prism({top.X(), top.Y(), top.Z() - depth}, 6, 2 * radius, 10)});
    }
    count(FaceType::cylinder, 1, radius);
    count(plane, kind <= 3 ? 1 : 0);
    if (kind == 1) return fuse(shape, {test::cylinder({top, gp::DZ()}, radius, depth)});
    if (kind == 2) return cut(shape, {test::cylinder(down, radius, depth)});
    const TopoDS_Shape drilled = cut(shape, {test::cylinder(down, radius, 20)});
    if (kind == 3) count(FaceType::cylinder, 1, radius + 2);
    if (kind == 3) return cut(drilled, {test::cylinder(down, radius + 2, depth)});
    if (kind == 4) count(FaceType::cone, 1);
    return kind == 4 ? cut(drilled, {test::cone(down, radius + depth, radius / 2, depth + radius / 2)}) : drilled;
  }
};

TEST_P(RandomSolid, KeepsItsFacesOnAHiddenGrid) {
  const Mesh printed = on_grid(posed(mesh, normalized(any_vector()), between(1, 3), {}), 0.003);
  const Conversion result = convert(in_float32(posed(printed, normalized(any_vector()), between(1, 3), any_vector())));
  EXPECT_TRUE(result.summary.solid) << result.summary.flaw;
  std::erase_if(answer.faces, [](const auto& entry) { return entry.second == 0; });
  EXPECT_EQ(read_back(result.step).faces, answer.faces) << to_text(result);
  EXPECT_NEAR(result.summary.volume, answer.volume, 1e-3 * answer.volume);
}

TEST_P(RandomSolid, ComesBackInAnyPoseScaleAndOrder) {
  expect_answer(convert(in_float32(mesh)), answer);
  const double factor = std::pow(10, between(-1, 1.5));
  answer.volume *= factor * factor * factor;
  for (double& radius : answer.radii) radius *= factor;
  const Vec3 axis = any_vector();
  const double angle = between(0, 6);
  expect_answer(convert(in_float32(shuffled(scaled(posed(mesh, axis, angle, any_vector()), factor), GetParam()))),
                answer);
}

TEST_P(RandomSolid, IsTheSameForAnyThreadsAndWhenConvertedAgain) {
  const Conversion first = convert(in_float32(mesh), {.threads = 1});
  const auto data = [](const Conversion& result) { return result.step.substr(result.step.find("DATA;")); };
  EXPECT_TRUE(data(convert(in_float32(mesh), {.threads = 2})) == data(first));

  const ScratchFolder folder;
  folder.write("part.step", first.step);
  const Conversion second = convert(folder / "part.step");
  answer.volume = first.summary.volume;
  answer.precision = 1e-9;
  expect_answer(second, answer);
  EXPECT_EQ(second.recognition.features.size(), first.recognition.features.size());
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomSolid, testing::Range(1, 9));

}  // namespace
}  // namespace trueup::test
