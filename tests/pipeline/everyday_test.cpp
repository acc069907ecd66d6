#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>
#include <sstream>

#include "support/command.hpp"
#include "support/known_answer.hpp"
#include "support/mesh_edits.hpp"
#include "support/modelling.hpp"
#include "trueup/error.hpp"

namespace trueup::test {
namespace {

Mesh mesh_of(const TopoDS_Shape& shape) { return in_float32(tessellate(shape).mesh); }

Mesh post_in_plate(double foot) {
  return together(mesh_of(box({0, 0, 0}, {40, 30, 6})), mesh_of(cylinder(upwards(20, 15, foot), 6, 20 - foot)));
}

FaceCounts faces_of(const Conversion& result) {
  EXPECT_TRUE(result.summary.solid) << result.summary.flaw;
  return read_back(result.step).faces;
}

TEST(RoughMesh, AHiddenGridCostsNoFace) {
  for (const auto& [part, faces] :
       {std::pair(plate_with_hole_features(),
                  FaceCounts{{FaceType::plane, 7}, {FaceType::cylinder, 4}, {FaceType::cone, 2}}),
        {filleted_block(), {{FaceType::plane, 6}, {FaceType::cylinder, 12}, {FaceType::sphere, 8}}},
        {block_with_boss(), {{FaceType::plane, 7}, {FaceType::cylinder, 1}, {FaceType::torus, 1}}}}) {
    const Mesh printed = on_grid(posed(part.mesh, {0.6, 0, 0.8}, 1, {}), 0.002);
    const Conversion result = convert(in_float32(posed(printed, {0, 1, 0}, 2, {5, 6, 7})));
    EXPECT_EQ(faces_of(result), faces);
    EXPECT_NEAR(result.summary.volume, part.volume, 5e-4 * part.volume);
  }
}

TEST(RoughMesh, NudgedVerticesLeaveRoundSizes) {
  const ModelledPart part = drilled_plate();
  expect_answer(convert(in_float32(nudged(part.mesh, 0.33, 0.01, 1))),
                {.faces = {{FaceType::plane, 6}, {FaceType::cylinder, 3}},
                 .radii = {2, 3, 4},
                 .volume = part.volume,
                 .precision = 1e-3});
}

TEST(OpenScad, DefaultCirclesAreHolesAndANutTrapIsNot) {
  const Conversion result = convert(mesh_of(
      cut(box({0, 0, 0}, {40, 30, 6}), {regular_prism({8, 8, -1}, 5, 1.5, 8), regular_prism({20, 8, -1}, 8, 2.5, 8),
                                        regular_prism({30, 20, -1}, 6, 3.2, 8)})));
  EXPECT_EQ(faces_of(result), (FaceCounts{{FaceType::plane, 12}, {FaceType::cylinder, 2}}));
}

TEST(OpenScad, TwoCountsOfSidesOnOneCircleLeaveNoLedge) {
  const Conversion result =
      convert(mesh_of(fuse(regular_prism({0, 0, 0}, 24, 5, 10), {regular_prism({0, 0, 10}, 40, 5, 10)})));
  EXPECT_EQ(faces_of(result), (FaceCounts{{FaceType::plane, 2}, {FaceType::cylinder, 1}}));
}

TEST(OpenScad, AStepAsSmallAsALedgeStays) {
  const Conversion result =
      convert(mesh_of(fuse(regular_prism({0, 0, 0}, 24, 5, 10), {regular_prism({0, 0, 10}, 24, 4.9, 10)})));
  EXPECT_EQ(faces_of(result), (FaceCounts{{FaceType::plane, 3}, {FaceType::cylinder, 2}}));
}

TEST(Bodies, ThatOverlapOrShareAFaceAreUnited) {
  for (const double foot : {2, 6}) {
    const Mesh mesh = post_in_plate(foot);
    const Conversion result = convert(mesh);
    expect_answer(result, {.faces = {{FaceType::plane, 7}, {FaceType::cylinder, 1}},
                           .radii = {6},
                           .volume = 7200 + 504 * std::numbers::pi});
    EXPECT_TRUE(result.notes.at(0).starts_with("bodies that overlap or touch united: 2"));
    EXPECT_EQ(result.labels.size(), mesh.triangles.size());
    EXPECT_GT(std::ranges::count(result.labels, -1), 0);
  }
}

TEST(Bodies, StayApartOnRequestOrIfTheyOnlyShareAnEdge) {
  EXPECT_EQ(convert(post_in_plate(2), {.keep_bodies = true}).summary.bodies, 2);
  EXPECT_EQ(
      convert(together(mesh_of(box({0, 0, 0}, {10, 10, 10})), mesh_of(box({10, 10, 0}, {20, 20, 10})))).summary.bodies,
      2);
  const ScratchFolder folder;
  folder.write("part.stl", stl_text_of(post_in_plate(2)));
  EXPECT_TRUE(run_trueup(folder, "part.stl --keep-bodies").out.starts_with("result     2 valid solids"));
}

TEST(Bodies, OfDifferentMaterialsStayApart) {
  const Mesh mesh = post_in_plate(2);
  const ScratchFolder folder;
  for (const auto& [second, bodies] : {std::pair("red", 1), {"blue", 2}}) {
    std::ostringstream text;
    text.precision(9);
    for (const auto& [x, y, z] : mesh.vertices) text << "v " << x << ' ' << y << ' ' << z << '\n';
    for (size_t t = 0; t < mesh.triangles.size(); ++t) {
      if (t == 0 || t == 12) text << "usemtl dark " << (t == 0 ? "red" : second) << '\n';
      const auto& [a, b, c] = mesh.triangles[t];
      text << "f " << a + 1 << ' ' << b + 1 << ' ' << c + 1 << '\n';
    }
    folder.write("part.obj", text.str());
    EXPECT_EQ(convert(folder / "part.obj").summary.bodies, bodies);
  }
  EXPECT_THROW(convert(Mesh{mesh.vertices, mesh.triangles, 0, {1}}), InputError);
}

}  // namespace
}  // namespace trueup::test
