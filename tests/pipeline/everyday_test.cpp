#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>
#include <set>
#include <sstream>

#include "geometry/mesh_repair.hpp"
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

int count_of_radius(const Conversion& result, double radius) {
  return static_cast<int>(std::ranges::count_if(result.faces, [&](const FaceReport& face) {
    const auto* cylinder = face.primitive ? std::get_if<Cylinder>(&*face.primitive) : nullptr;
    return cylinder != nullptr && std::abs(cylinder->radius - radius) < 1e-4;
  }));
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

TEST(OpenScad, FlutesLeaveTwoSidesOfARimThatStaysRound) {
  std::vector<TopoDS_Shape> flutes;
  flutes.reserve(12);
  for (int i = 0; i < 12; ++i)
    flutes.push_back(posed(regular_prism({18, 0, -1}, 24, 2.5, 12), {0, 0, 1}, i * std::numbers::pi / 6));
  const TopoDS_Shape knob = cut_all(regular_prism({0, 0, 0}, 24, 17, 10), flutes);
  const Conversion result = convert(mesh_of(fuse(knob, {regular_prism({0, 0, 10}, 24, 6, 8)})));
  EXPECT_EQ(faces_of(result), (FaceCounts{{FaceType::plane, 3}, {FaceType::cylinder, 25}}));
  EXPECT_EQ(count_of_radius(result, 17), 12);
}

TEST(OpenScad, ADefaultHoleThroughARoundWallIsAHole) {
  const TopoDS_Shape ring = cut(regular_prism({0, 0, 0}, 30, 15, 12), {regular_prism({0, 0, -1}, 16, 5, 14)});
  const TopoDS_Shape pin = posed(regular_prism({0, 0, 0}, 5, 1.5, 20), {0, 1, 0}, std::numbers::pi / 2, {0, 0, 6});
  const Conversion result = convert(mesh_of(cut(ring, {pin})));
  EXPECT_EQ(faces_of(result), (FaceCounts{{FaceType::plane, 2}, {FaceType::cylinder, 3}}));
  EXPECT_EQ(count_of_radius(result, 1.5), 1);
}

TEST(CoarseMesh, KeepsAStudThatIsLowerThanItsChordsSag) {
  const TopoDS_Shape stud = cut(cylinder({gp_Pnt(0, 0, 15), gp::DX()}, 4, 60), {box({45.3, -9, 0}, {61, 9, 30})});
  const ModelledPart part = tessellate(fuse(regular_prism({0, 0, 0}, 12, 45, 30), {stud}));
  const Conversion result = convert(in_float32(part.mesh));
  EXPECT_EQ(count_of_radius(result, 4), 1);
  EXPECT_EQ(count_of_radius(result, 45), 1);
}

TEST(RoughMesh, VerticesMovedOnlyOnCurvedFacesLeaveThemAnalytic) {
  const ModelledPart part = block_with_boss();
  const Conversion exact = convert(part.mesh);
  Mesh mesh = part.mesh;
  const Mesh moved = nudged(mesh, 1, 0.008, 1);
  std::set<std::array<double, 3>> on_planes;
  for (size_t t = 0; t < mesh.triangles.size(); ++t)
    for (const int v : mesh.triangles[t])
      if (exact.faces[exact.labels[t]].type != FaceType::torus)
        on_planes.insert({mesh.vertices[v].x, mesh.vertices[v].y, mesh.vertices[v].z});
  for (size_t v = 0; v < mesh.vertices.size(); ++v)
    if (const auto [x, y, z] = mesh.vertices[v]; !on_planes.contains({x, y, z})) mesh.vertices[v] = moved.vertices[v];
  EXPECT_EQ(faces_of(convert(in_float32(mesh))), faces_of(exact));
}

TEST(Slivers, ALedgeThinnerThanTheWidthGoesAndAStepStays) {
  for (const auto& [step, goes] : {std::pair(0.004, true), {0.5, false}}) {
    const Mesh mesh = mesh_of(fuse(box({0, 0, 0}, {20, 10, 5}), {box({20, 0, 0}, {40, 10, 5 + step})}));
    RepairedMesh repaired = repair_mesh(mesh, 1e-6);
    const int before = repaired.mesh.triangle_count();
    drop_slivers(repaired, 0.01);
    EXPECT_EQ(repaired.mesh.triangle_count() < before, goes);
    EXPECT_EQ(std::ranges::count(repaired.mesh.twins, kNone), 0);
    EXPECT_EQ(std::ranges::count(repaired.triangle_of_input, kNone), before - repaired.mesh.triangle_count());
  }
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
