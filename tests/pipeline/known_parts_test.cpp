#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

#include "support/known_answer.hpp"
#include "support/mesh_edits.hpp"
#include "support/parts.hpp"

namespace trueup::test {
namespace {

using enum FaceType;

constexpr double kDegree = std::numbers::pi / 180;
/// A spline through the vertices knows the surface between them only to a fraction of the sag.
constexpr double kFreeFormPrecision = 2e-3;

Conversion expect_recovered(const ModelledPart& part, KnownAnswer answer) {
  Conversion result = convert(in_float32(part.mesh));
  answer.volume = part.volume;
  expect_answer(result, answer);
  return result;
}

TEST(KnownPart, Block) {
  const Conversion result = expect_recovered(block(), {.faces = {{plane, 6}}, .edges = {{.lines = 12}}});
  EXPECT_DOUBLE_EQ(result.summary.analytic_share, 1);
  EXPECT_LT(result.summary.deviation.max, 1e-5);
  const Vec3 centre{20, 15, 5};
  for (const Plane& side : surfaces_of<Plane>(result)) EXPECT_GT(dot(side.axis, side.origin - centre), 0);
  double area = 0;
  for (const FaceReport& face : result.faces) area += face.area;
  EXPECT_NEAR(area, 2 * (40 * 30 + 40 * 10 + 30 * 10), 1e-3);
}

TEST(KnownPart, FacesApartShareOneSurface) {
  const Conversion result = convert(in_float32(posed(clevis().mesh, {1, 2, 3}, 0.7, {5, -8, 3})));
  const std::vector<Cylinder> holes = surfaces_of<Cylinder>(result);
  ASSERT_EQ(holes.size(), 2U);
  EXPECT_EQ(holes[0].origin, holes[1].origin);
  EXPECT_EQ(holes[0].axis, holes[1].axis);
  EXPECT_EQ(holes[0].radius, holes[1].radius);
  const std::vector<Plane> planes = surfaces_of<Plane>(result);
  int equal_pairs = 0;
  for (size_t i = 0; i < planes.size(); ++i)
    for (size_t j = 0; j < i; ++j)
      equal_pairs += planes[i].origin == planes[j].origin && planes[i].axis == planes[j].axis ? 1 : 0;
  EXPECT_EQ(equal_pairs, 1);  // the ears' tops
}

TEST(KnownPart, DrilledPlate) {
  expect_recovered(drilled_plate(),
                   {.faces = {{plane, 6}, {cylinder, 3}}, .edges = {{.lines = 12, .circles = 6}}, .radii = {2, 3, 4}});
}

TEST(KnownPart, CounterboreCountersinkAndDrillTip) {
  const Conversion result =
      expect_recovered(plate_with_hole_features(), {.faces = {{plane, 7}, {cylinder, 4}, {cone, 2}},
                                                    .edges = {{.lines = 12, .circles = 9}},
                                                    .radii = {2, 2.5, 3, 4}});
  auto cones = surfaces_of<Cone>(result);
  ASSERT_EQ(cones.size(), 2U);
  std::ranges::sort(cones, {}, &Cone::half_angle);
  EXPECT_NEAR(cones[0].half_angle, 45 * kDegree, 1e-5);
  EXPECT_NEAR(cones[1].half_angle, 59 * kDegree, 1e-5);
  for (const Cone& widening_upward : cones) EXPECT_NEAR(widening_upward.axis.z, 1, 1e-9);
}

TEST(KnownPart, BlockWithEveryEdgeFilleted) {
  expect_recovered(filleted_block(), {.faces = {{plane, 6}, {cylinder, 12}, {sphere, 8}},
                                      .edges = {{.lines = 24, .circles = 24}},
                                      .radii = std::vector(20, 2.0)});
}

TEST(KnownPart, BossWithTorusFillet) {
  const Conversion result = expect_recovered(
      block_with_boss(),
      {.faces = {{plane, 7}, {cylinder, 1}, {torus, 1}}, .edges = {{.lines = 12, .circles = 3}}, .radii = {2, 6}});
  for (const Torus& fillet : surfaces_of<Torus>(result)) EXPECT_NEAR(fillet.major_radius, 8, 1e-4);
}

TEST(KnownPart, ChamferedShaft) {
  const Conversion result = expect_recovered(
      chamfered_shaft(), {.faces = {{plane, 2}, {cylinder, 1}, {cone, 2}}, .edges = {{.circles = 4}}, .radii = {5}});
  for (const Cone& chamfer : surfaces_of<Cone>(result)) EXPECT_NEAR(chamfer.half_angle, 45 * kDegree, 1e-5);
}

TEST(KnownPart, ShaftWithFlat) {
  expect_recovered(shaft_with_flat(),
                   {.faces = {{plane, 4}, {cylinder, 1}}, .edges = {{.lines = 4, .circles = 3}}, .radii = {5}});
}

TEST(KnownPart, ObliqueCutIsOneEllipse) {
  expect_recovered(obliquely_cut_shaft(),
                   {.faces = {{plane, 2}, {cylinder, 1}}, .edges = {{.circles = 1, .ellipses = 1}}, .radii = {5}});
}

TEST(KnownPart, CrossDrilledShaft) {
  expect_recovered(cross_drilled_shaft(), {.faces = {{plane, 2}, {cylinder, 2}},
                                           .edges = {{.circles = 2, .others = 2}},
                                           .radii = {2, 5},
                                           .precision = 1e-4});
}

TEST(KnownPart, WholeSphere) {
  expect_recovered(ball(), {.faces = {{sphere, 1}}, .edges = EdgeCounts{}, .radii = {8}});
}

TEST(KnownPart, WholeTorus) {
  const Conversion result = expect_recovered(ring(), {.faces = {{torus, 1}}, .edges = EdgeCounts{}, .radii = {3}});
  for (const Torus& whole : surfaces_of<Torus>(result)) EXPECT_NEAR(whole.major_radius, 12, 1e-4);
}

TEST(KnownPart, HexagonalSocketStaysSixPlanes) {
  expect_recovered(shaft_with_hexagonal_socket(),
                   {.faces = {{plane, 6 + 3}, {cylinder, 1}}, .edges = {{.lines = 18, .circles = 2}}, .radii = {5}});
}

TEST(KnownPart, EllipticWallIsOneExtrusion) {
  const Conversion result =
      expect_recovered(elliptic_prism(), {.faces = {{plane, 2}, {spline, 1}}, .precision = kFreeFormPrecision});
  EXPECT_EQ(std::ranges::count(result.faces, extrusion, &FaceReport::type), 1);
}

TEST(KnownPart, FreeFormTopIsOneFace) {
  const Conversion result = expect_recovered(
      block_with_free_form_top(),
      {.faces = {{plane, 5}, {spline, 1}}, .edges = {{.lines = 8, .others = 4}}, .precision = kFreeFormPrecision});
  EXPECT_GT(result.summary.analytic_share, 0.6);
  EXPECT_LT(result.summary.analytic_share, 0.8);
}

TEST(KnownPart, TwoBodiesAreTwoSolids) {
  expect_recovered(
      block_beside_shaft(),
      {.faces = {{plane, 8}, {cylinder, 1}}, .edges = {{.lines = 12, .circles = 2}}, .radii = {5}, .bodies = 2});
}

TEST(KnownPart, InnerShellIsAVoid) {
  expect_recovered(block_with_void(),
                   {.faces = {{plane, 6}, {sphere, 1}}, .edges = {{.lines = 12}}, .radii = {3}, .voids = 1});
}

TEST(KnownPart, OpenMeshIsNoSolid) {
  const Conversion result = convert(in_float32(without_top(block().mesh)));
  EXPECT_FALSE(result.summary.solid);
  const StepFacts file = read_back(result.step);
  EXPECT_EQ(file.solids, 0);
  EXPECT_FALSE(file.closed);
  EXPECT_EQ(file.faces, (FaceCounts{{plane, 5}}));
}

}  // namespace
}  // namespace trueup::test
