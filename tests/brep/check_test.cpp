#include "brep/check.hpp"

#include <gtest/gtest.h>

#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>

#include "support/modelling.hpp"
#include "support/solids.hpp"

namespace trueup::test {
namespace {

using brep::Check;
using brep::FaultKind;

TopoDS_Shape slab() { return box({0, 0, 0}, {40, 30, 10}); }
TopoDS_Shape sphere(const gp_Pnt& centre, double radius) { return BRepPrimAPI_MakeSphere(centre, radius).Shape(); }

/// Whether the check finds this kind of fault on a face.
bool blames(const Solid& solid, FaultKind kind, FaceId face) {
  const Check check(solid, kWidestGap);
  return std::ranges::any_of(check.faults(), [&](const brep::Fault& fault) {
    return fault.kind == kind && (fault.face == face || fault.other == face);
  });
}

/// Shifts a face with its edges and corners, and asks nobody.
void shift(Solid& solid, FaceId id, const Vec3& by) {
  std::visit([&](auto& surface) { surface.origin += by; }, *solid.faces[id].primitive);
  for (const Loop& loop : solid.faces[id].loops)
    for (const Coedge& coedge : loop) {
      solid.corners[solid.start_of(coedge)].position += by;
      if (auto* circle = std::get_if<Ellipse>(&solid.edges[coedge.edge].curve.shape)) circle->frame.origin += by;
    }
  for (Edge& edge : solid.edges)
    if (edge.curve.is_line())
      edge.curve = Curve::segment(solid.corners[edge.from].position, solid.corners[edge.to].position);
}

TEST(Check, PassesSoundSolidsAndGivesTheirVolumes) {
  const std::vector parts{block(),
                          drilled_plate(),
                          plate_with_hole_features(),
                          filleted_block(),
                          block_with_boss(),
                          chamfered_shaft(),
                          obliquely_cut_shaft(),
                          cross_drilled_shaft(),
                          ball(),
                          ring(),
                          block_with_void(),
                          block_beside_shaft(),
                          tessellate(BRepPrimAPI_MakeTorus(12, 3, 2).Shape()),
                          tessellate(trimmed(sphere({0, 0, 0}, 8), {0, 0, 5}, {0.6, 0, 0.8}))};
  for (const ModelledPart& part : parts) {
    const Solid solid = solid_of(part);
    const Check check(solid, kWidestGap);
    SCOPED_TRACE(&part - parts.data());
    EXPECT_EQ(check.fault_count(), 0);
    EXPECT_NEAR(check.volume(), part.volume, 1e-6 * part.volume);
    EXPECT_LT(check.gap(), 1e-4);
  }
}

TEST(Check, FindsAMissingFace) {
  Solid solid = solid_of(block());
  const FaceId side = face_at(solid, {0, 15, 5});
  solid.faces.set_erased(face_at(solid, {20, 15, 10}), true);
  EXPECT_TRUE(blames(solid, FaultKind::open, side));
}

TEST(Check, FindsALoopThatDoesNotClose) {
  Solid solid = solid_of(block());
  const FaceId top = face_at(solid, {20, 15, 10});
  solid.faces[top].loops[0].pop_back();
  EXPECT_TRUE(blames(solid, FaultKind::open, top));
}

TEST(Check, FindsAMissingLoop) {
  Solid solid = solid_of(cut(slab(), {cylinder(upwards(20, 15, -1), 3, 12)}));
  const FaceId top = face_at(solid, {2, 2, 10});
  std::erase_if(solid.faces[top].loops, [](const Loop& loop) { return loop.size() == 1; });
  EXPECT_TRUE(blames(solid, FaultKind::open, top));
}

TEST(Check, FindsAFaceThatRunsAgainstItsNeighbours) {
  Solid solid = solid_of(block());
  const FaceId top = face_at(solid, {20, 15, 10});
  Loop& loop = solid.faces[top].loops[0];
  std::ranges::reverse(loop);
  for (Coedge& coedge : loop) coedge = coedge.twin();
  EXPECT_TRUE(blames(solid, FaultKind::open, top));
}

TEST(Check, FindsASurfaceThatFacesInward) {
  for (const Vec3& point : {Vec3{2, 2, 10}, Vec3{23, 15, 5}}) {
    Solid solid = solid_of(cut(slab(), {cylinder(upwards(20, 15, -1), 3, 12)}));
    const FaceId face = face_at(solid, point);
    solid.faces[face].reversed = !solid.faces[face].reversed;
    EXPECT_TRUE(blames(solid, FaultKind::loop, face));
  }
}

TEST(Check, FindsABodyThatIsInsideOut) {
  Solid solid = solid_of(ball());
  solid.faces[{0}].reversed = true;
  EXPECT_TRUE(blames(solid, FaultKind::inside_out, {0}));
}

TEST(Check, FindsAVoidOutsideItsBody) {
  Solid solid = solid_of(cut(slab(), {sphere({20, 15, 5}, 3)}));
  const FaceId ball = face_at(solid, {23, 15, 5});
  shift(solid, ball, {0, 0, 30});
  EXPECT_TRUE(blames(solid, FaultKind::inside_out, ball));
}

TEST(Check, FindsEdgesAndCornersOffTheirFaces) {
  Solid solid = solid_of(cut(slab(), {cylinder(upwards(20, 15, -1), 3, 12)}));
  const FaceId bore = face_at(solid, {23, 15, 5});
  const FaceId top = face_at(solid, {2, 2, 10});
  std::get<Cylinder>(*solid.faces[bore].primitive).radius = 3.005;
  EXPECT_NEAR(Check(solid, kWidestGap).gap(), 0.005, 1e-6);
  EXPECT_FALSE(blames(solid, FaultKind::gap, bore));
  std::get<Cylinder>(*solid.faces[bore].primitive).radius = 3.1;
  EXPECT_TRUE(blames(solid, FaultKind::gap, bore));
  EXPECT_FALSE(blames(solid, FaultKind::gap, top));
  solid.corners[corner_at(solid, {0, 0, 10})].position.z += 0.1;
  EXPECT_TRUE(blames(solid, FaultKind::gap, top));
}

TEST(Check, FindsAHoleThatLeavesItsFace) {
  Solid solid = solid_of(cut(slab(), {cylinder(upwards(20, 15, -1), 3, 12)}));
  const FaceId bore = face_at(solid, {23, 15, 5});
  const FaceId top = face_at(solid, {2, 2, 10});
  shift(solid, bore, {19, 0, 0});
  EXPECT_TRUE(blames(solid, FaultKind::contact, top));
  shift(solid, bore, {11, 0, 0});
  EXPECT_TRUE(blames(solid, FaultKind::loop, top));
}

TEST(Check, FindsAHoleWithinAnother) {
  Solid solid = solid_of(cut(slab(), {cylinder(upwards(10, 15, -1), 6, 12), cylinder(upwards(30, 15, -1), 2, 12)}));
  const FaceId top = face_at(solid, {2, 2, 10});
  shift(solid, face_at(solid, {32, 15, 5}), {-20, 0, 0});
  EXPECT_TRUE(blames(solid, FaultKind::loop, top));
}

TEST(Check, TellsAThinWallFromATouch) {
  Solid solid = solid_of(cut(slab(), {cylinder(upwards(10, 15, -1), 6, 12), cylinder(upwards(30, 15, -1), 2, 12)}));
  const FaceId bore = face_at(solid, {32, 15, 5});
  shift(solid, bore, {-12 + 1e-4, 0, 0});
  EXPECT_EQ(Check(solid, kWidestGap).fault_count(), 0);
  shift(solid, bore, {-2e-4, 0, 0});
  EXPECT_GT(Check(solid, kWidestGap).fault_count(), 0);
}

TEST(Check, FindsAPocketThatGoesThroughTheFloor) {
  Solid solid = solid_of(cut(slab(), {box({10, 10, 4}, {20, 20, 11})}));
  const FaceId bottom = face_at(solid, {2, 2, 0});
  shift(solid, face_at(solid, {15, 15, 4}), {0, 0, -5});
  EXPECT_TRUE(blames(solid, FaultKind::crossing, bottom));
}

TEST(Check, FindsFacesThatCrossWhereNeitherHasAnEdge) {
  Solid solid = solid_of(cut(slab(), {sphere({20, 15, 5}, 3), cylinder(upwards(8, 8, 4), 2, 8)}));
  const FaceId ball = face_at(solid, {23, 15, 5});
  const FaceId floor = face_at(solid, {8, 8, 4});
  Solid bulging = solid;
  shift(bulging, ball, {0, 0, 2.5});
  EXPECT_TRUE(blames(bulging, FaultKind::crossing, ball));
  const FaceId bottom = face_at(solid, {2, 2, 0});
  shift(solid, floor, {0, 0, -5});
  EXPECT_TRUE(blames(solid, FaultKind::crossing, bottom));
}

TEST(Check, FindsAnEdgeShorterThanItsGaps) {
  Solid solid = solid_of(trimmed(slab(), {0.02, 0, 0}, normalized({-1, -1, 0})));
  ASSERT_EQ(Check(solid, kWidestGap).fault_count(), 0);
  for (const Vec3& end : {Vec3{0.02, 0, 10}, Vec3{0, 0.02, 10}})
    solid.corners[corner_at(solid, end)].position.z += 0.04;
  EXPECT_EQ(std::ranges::count(Check(solid, kWidestGap).faults(), FaultKind::short_edge, &brep::Fault::kind), 1);
}

TEST(Check, FindsASplineThatFoldsOver) {
  Solid solid = solid_of(block());
  const FaceId top = face_at(solid, {20, 15, 10});
  const auto cover_with = [&](const std::array<double, 4>& xs) {
    FittedSpline spline{{.knots = {{{0, 0, 0, 0, 1, 1, 1, 1}, {0, 0, 0, 0, 1, 1, 1, 1}}}}};
    for (const double x : xs)
      for (const double y : {0, 10, 20, 30}) spline.surface.controls.push_back({x, y, 10});
    for (const Vec2 uv : {Vec2{0, 0}, {0, 1}, {1, 0}, {1, 1}}) spline.samples.push_back({spline.surface.at(uv), uv});
    solid.faces[top].primitive.reset();
    solid.faces[top].spline = std::make_shared<const FittedSpline>(spline);
  };
  cover_with({0, 10, 30, 40});
  EXPECT_NEAR(expect_sound(solid), 12'000, 1e-3);
  cover_with({0, 70, -30, 40});
  EXPECT_TRUE(blames(solid, FaultKind::fold, top));
}

TEST(Check, LooksOnlyAtWhatChanged) {
  std::vector<TopoDS_Shape> pockets(60);
  for (int i = 0; i < 60; ++i) pockets[i] = box({10.0 * i + 2, 2, 5}, {10.0 * i + 8, 8, 11});
  Solid solid = solid_of(cut_all(box({0, 0, 0}, {600, 10, 10}), pockets));
  Check check(solid, kWidestGap);
  const std::int64_t whole = check.work();
  const FaceId floor = face_at(solid, {305, 5, 5});
  shift(solid, floor, {0, 0, -6});
  brep::Touched touched{{floor}, solid.edges_of(floor)};
  for (const EdgeId edge : touched.edges)
    touched.corners.insert(touched.corners.end(), {solid.edges[edge].from, solid.edges[edge].to});
  check.update(touched);
  EXPECT_GT(check.fault_count(), 0);
  EXPECT_EQ(faults_of(check), faults_of(Check(solid, kWidestGap)));
  EXPECT_LT(check.work() - whole, whole / 10);
}

}  // namespace
}  // namespace trueup::test
