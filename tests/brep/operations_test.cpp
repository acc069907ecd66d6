#include "brep/operations.hpp"

#include <gtest/gtest.h>

#include <random>

#include "brep/mend.hpp"
#include "support/modelling.hpp"
#include "support/solids.hpp"

namespace trueup::test {
namespace {

using brep::Editor;

constexpr double kNear = 1e-3;  // cubic millimetres

TopoDS_Shape slab() { return box({0, 0, 0}, {40, 30, 10}); }

/// On a square of 20, with its apex 10 above the origin.
TopoDS_Shape pyramid() {
  TopoDS_Shape shape = box({-10, -10, 0}, {10, 10, 12});
  for (const Vec3& side : {Vec3{1, 0, 1}, {-1, 0, 1}, {0, 1, 1}, {0, -1, 1}})
    shape = trimmed(shape, {0, 0, 10}, normalized(side));
  return shape;
}

Primitive shifted(Primitive surface, const Vec3& by) {
  std::visit([&](auto& shape) { shape.origin += by; }, surface);
  return surface;
}

/// A solid, and the editor of it.
struct Bench {
  template <class Source>
  explicit Bench(const Source& source) : solid(solid_of(source)), editor(solid, kWidestGap) {}

  bool shift(const Vec3& on_face, const Vec3& by) {
    const FaceId face = face_at(solid, on_face);
    return editor.attempt(brep::move_surface(face, shifted(*solid.faces[face].primitive, by)));
  }
  bool remove(std::initializer_list<Vec3> on_faces) {
    std::vector<FaceId> faces;
    for (const Vec3& point : on_faces) faces.push_back(face_at(solid, point));
    return remove_faces(editor, faces);
  }
  /// Faces, edges and corners.
  std::array<size_t, 3> counts() const {
    return {solid.faces.ids().size(), solid.edges.ids().size(), solid.corners.ids().size()};
  }

  Solid solid;
  Editor editor;
};

constexpr std::array<size_t, 3> kBox{6, 12, 8};

TEST(MoveSurface, APlaneTakesItsNeighboursAlong) {
  Bench bench(cut(slab(), {cylinder(upwards(20, 15, -1), 3, 12)}));
  ASSERT_TRUE(bench.shift({2, 2, 10}, {0, 0, 5}));
  EXPECT_NEAR(expect_sound(bench.solid), 15 * (1200 - 9 * kPi), kNear);
}

TEST(MoveSurface, ATiltedPlaneCutsABoreInAnEllipse) {
  Bench bench(cut(slab(), {cylinder(upwards(20, 15, -1), 3, 12)}));
  ASSERT_TRUE(bench.editor.attempt(
      brep::move_surface(face_at(bench.solid, {2, 2, 10}), Plane{{20, 15, 10}, normalized({0.2, 0, 1})})));
  EXPECT_NEAR(expect_sound(bench.solid), 10 * (1200 - 9 * kPi), kNear);
  EXPECT_FALSE(std::get<Ellipse>(bench.solid.edges[edge_at(bench.solid, {20, 15, 10})].curve.shape).is_circle());
}

TEST(MoveSurface, ABoreMovesFartherThanItIsWide) {
  Bench bench(cut(slab(), {cylinder(upwards(20, 15, -1), 3, 12)}));
  ASSERT_TRUE(
      bench.editor.attempt(brep::move_surface(face_at(bench.solid, {23, 15, 5}), Cylinder{{8, 8, 0}, {0, 0, 1}, 4})));
  EXPECT_NEAR(expect_sound(bench.solid), 10 * (1200 - 16 * kPi), kNear);
}

TEST(MoveSurface, ACrossHoleGetsNewSplines) {
  Bench bench(cross_drilled_shaft());
  const FaceId hole = std::ranges::min(bench.solid.faces.ids(), {},
                                       [&](FaceId id) { return radius_of(*bench.solid.faces[id].primitive); });
  const double before = bench.editor.check().volume();
  ASSERT_TRUE(bench.editor.attempt(brep::move_surface(hole, shifted(*bench.solid.faces[hole].primitive, {0, 0, 3}))));
  EXPECT_NEAR(expect_sound(bench.solid), before, 10 * kNear);
}

TEST(MoveSurface, AnApexBecomesARidge) {
  for (const double way : {1, -1}) {
    Bench bench(pyramid());
    ASSERT_TRUE(bench.shift({5, 0, 5}, {2 * way, 0, 0}));
    EXPECT_EQ(bench.counts(), (std::array<size_t, 3>{5, 9, 6}));
    EXPECT_NEAR(expect_sound(bench.solid), way > 0 ? 4000.0 / 3 + 200 : 972 + 2 * 81, kNear);
  }
}

TEST(MoveSurface, ARidgeThatTurnsRoundIsSplitTheOtherWay) {
  Bench bench(pyramid());
  ASSERT_TRUE(bench.shift({5, 0, 5}, {2, 0, 0}));
  ASSERT_TRUE(bench.shift({7, 0, 5}, {-4, 0, 0}));
  EXPECT_NEAR(expect_sound(bench.solid), 972 + 2 * 81, kNear);
}

TEST(MoveSurface, ACollisionIsRefusedAndChangesNothing) {
  Bench bench(cut(slab(), {box({10, 10, 4}, {20, 20, 11})}));
  EXPECT_FALSE(bench.shift({15, 15, 4}, {0, 0, -5}));
  EXPECT_EQ(bench.editor.check().fault_count(), 0);
  EXPECT_NEAR(expect_sound(bench.solid), 11'400, kNear);
}

TEST(RemoveFaces, HolesGoWithTheirLoops) {
  Bench bench(cut(slab(), {cylinder(upwards(10, 15, -1), 3, 12), cylinder(upwards(30, 15, 4), 2, 12)}));
  ASSERT_TRUE(bench.remove({{13, 15, 5}}));
  ASSERT_TRUE(bench.remove({{32, 15, 7}, {30, 15, 4}}));
  EXPECT_EQ(bench.counts(), kBox);
  EXPECT_NEAR(expect_sound(bench.solid), 12'000, kNear);
}

TEST(RemoveFaces, AChamferBecomesAnEdge) {
  Bench bench(trimmed(slab(), {2, 0, 0}, normalized({-1, -1, 0})));
  ASSERT_TRUE(bench.remove({{1, 1, 5}}));
  EXPECT_EQ(bench.counts(), kBox);
  EXPECT_NEAR(expect_sound(bench.solid), 12'000, kNear);
}

TEST(RemoveFaces, AFilletBecomesAnEdge) {
  Bench bench(cut(slab(), {cut(box({-1, -1, -1}, {4, 4, 11}), {cylinder(upwards(4, 4, -2), 4, 14)})}));
  const double out = 4 - std::sqrt(8);
  ASSERT_TRUE(bench.remove({{out, out, 5}}));
  EXPECT_EQ(bench.counts(), kBox);
  EXPECT_NEAR(expect_sound(bench.solid), 12'000, kNear);
}

TEST(RemoveFaces, ARingBecomesACircle) {
  Bench bench(chamfered_shaft());
  ASSERT_TRUE(bench.remove({{4.5, 0, 19.5}}));
  ASSERT_TRUE(bench.remove({{4.5, 0, 0.5}}));
  EXPECT_EQ(bench.counts(), (std::array<size_t, 3>{3, 2, 2}));
  EXPECT_NEAR(expect_sound(bench.solid), 500 * kPi, kNear);
}

TEST(RemoveFaces, ASlotsTwoSidesBecomeOneFace) {
  Bench bench(cut(slab(), {box({15, -1, 6}, {25, 31, 11})}));
  ASSERT_TRUE(bench.remove({{15, 15, 8}, {20, 15, 6}, {25, 15, 8}}));
  EXPECT_EQ(bench.counts(), kBox);
  EXPECT_NEAR(expect_sound(bench.solid), 12'000, kNear);
}

TEST(RemoveFaces, ANotchInAnEdgeCloses) {
  Bench bench(cut(slab(), {box({15, -1, 6}, {25, 5, 11})}));
  ASSERT_TRUE(bench.remove({{15, 2, 8}, {20, 2, 6}, {25, 2, 8}, {20, 5, 8}}));
  EXPECT_EQ(bench.counts(), kBox);
  EXPECT_NEAR(expect_sound(bench.solid), 12'000, kNear);
}

TEST(RemoveFaces, WallsThatNeverMeetAreRefused) {
  Bench bench(block());
  EXPECT_FALSE(bench.remove({{20, 15, 10}}));
  EXPECT_EQ(bench.counts(), kBox);
  EXPECT_NEAR(expect_sound(bench.solid), 12'000, kNear);
}

TEST(CloseOpening, AFrustumWithNoTopGetsItsApex) {
  ModelledPart part = tessellate(trimmed(pyramid(), {0, 0, 5}, {0, 0, 1}));
  Solid solid = solid_of(part);
  const FaceId top = face_at(solid, {0, 0, 5});
  const EdgeId border = solid.edges_of(top)[0];
  for (const Coedge& coedge : solid.faces[top].loops[0])
    (coedge.forward ? solid.edges[coedge.edge].left : solid.edges[coedge.edge].right) = {};
  // A border's face lies on its left.
  for (const EdgeId id : solid.edges_of(top))
    if (Edge& edge = solid.edges[id]; !edge.left) {
      edge = {edge.right,        {},
              edge.to,           edge.from,
              Convexity::border, Curve::segment(edge.curve.at_share(1), edge.curve.at_share(0))};
      std::ranges::replace(solid.faces[edge.left].loops[0], Coedge{id, false}, Coedge{id, true});
    }
  solid.faces.set_erased(top, true);
  solid.shells[0].closed = false;
  Editor editor(solid, kWidestGap);
  ASSERT_EQ(editor.check().fault_count(), 0);
  ASSERT_TRUE(editor.attempt(brep::close_opening(border)));
  solid.shells[0].closed = true;
  EXPECT_EQ(solid.corners.ids().size(), 5);
  EXPECT_NEAR(expect_sound(solid), 4000.0 / 3, kNear);
}

TEST(MergeFaces, TwoPiecesOfAPlaneBecomeOne) {
  Bench bench(trimmed(slab(), {20, 0, 10}, normalized({0.1, 0, 1})));
  const FaceId level = face_at(bench.solid, {5, 15, 10});
  const FaceId slope = face_at(bench.solid, {30, 15, 9});
  EXPECT_FALSE(bench.editor.attempt(brep::merge_faces(level, slope)));
  ASSERT_TRUE(bench.editor.attempt(brep::move_surface(slope, Plane{{20, 0, 10}, {0, 0, 1}})));
  ASSERT_TRUE(bench.editor.attempt(brep::merge_faces(level, slope)));
  EXPECT_EQ(bench.counts(), kBox);
  EXPECT_NEAR(expect_sound(bench.solid), 12'000, kNear);
}

TEST(CollapseEdge, AShortRidgeBecomesAnApexAndALongOneStays) {
  Bench bench(pyramid());
  ASSERT_TRUE(bench.shift({5, 0, 5}, {1, 0, 0}));
  EXPECT_FALSE(bench.editor.attempt(brep::collapse_edge(edge_at(bench.solid, {0.5, 0, 10}))));
  ASSERT_TRUE(bench.shift({6, 0, 5}, {-0.99, 0, 0}));
  ASSERT_EQ(bench.counts()[1], 9);
  ASSERT_TRUE(bench.editor.attempt(brep::collapse_edge(edge_at(bench.solid, {0, 0, 10}))));
  EXPECT_EQ(bench.counts(), (std::array<size_t, 3>{5, 8, 5}));
  EXPECT_NEAR(expect_sound(bench.solid), 4000.0 / 3 + 1, 1);
}

TEST(SplitCorner, OnlyTheWayThatTheSurfacesMeet) {
  Bench bench(pyramid());
  ASSERT_TRUE(bench.shift({5, 0, 5}, {0.015, 0, 0}));
  ASSERT_TRUE(bench.editor.attempt(brep::collapse_edge(edge_at(bench.solid, {0, 0, 10}))));
  const auto split = [&](const Vec3& a, const Vec3& b) {
    return bench.editor.attempt(
        brep::split_corner(corner_at(bench.solid, {0, 0, 10}), face_at(bench.solid, a), face_at(bench.solid, b)));
  };
  EXPECT_FALSE(split({5.015, 0, 5}, {0, 5, 5}));
  EXPECT_FALSE(split({5.015, 0, 5}, {-5, 0, 5}));
  ASSERT_TRUE(split({0, 5, 5}, {0, -5, 5}));
  EXPECT_EQ(bench.editor.check().gap(), 0);
  EXPECT_NEAR(expect_sound(bench.solid), 4000.0 / 3 + 1.5, kNear);
}

TEST(Mend, AFaultIsMendedWhereItLies) {
  Solid solid = solid_of(trimmed(slab(), {0.02, 0, 0}, normalized({-1, -1, 0})));
  solid.corners[corner_at(solid, {0.02, 0, 10})].position.z += 0.04;
  solid.corners[corner_at(solid, {40, 30, 0})].position.x += 0.05;
  Editor editor(solid, kWidestGap);
  ASSERT_GT(editor.check().fault_count(), 1);
  Budget none(0);
  EXPECT_EQ(mend(editor, 0.1, none), 0);
  Budget budget;
  EXPECT_GE(mend(editor, 0.1, budget), 2);
  EXPECT_NEAR(expect_sound(solid), 12'000, 1);
}

class RandomEdits : public testing::TestWithParam<int> {
 protected:
  double between(double low, double high) { return low + (high - low) * static_cast<double>(random_()) / 0x1p32; }
  Vec3 any_vector(double most) { return {between(-most, most), between(-most, most), between(-most, most)}; }
  template <class Id>
  Id any_of(const std::vector<Id>& ids) {
    return ids[random_() % ids.size()];
  }

  /// A slab with cut corners, holes, a pocket and a boss, in any pose.
  TopoDS_Shape any_shape() {
    TopoDS_Shape shape = slab();
    for (const Vec3& corner : {Vec3{0, 0, 10}, {40, 30, 0}, {40, 0, 10}}) {
      const Vec3 out = normalized(normalized(corner - Vec3{20, 15, 5}) + any_vector(0.4));
      shape = trimmed(shape, corner - between(1, 3) * out, out);
    }
    shape = cut(shape, {cylinder(upwards(between(9, 12), between(9, 20), -1), between(1, 3), 12),
                        cone(upwards(31, 9, between(3, 6)), 1, between(2, 4), 8),
                        box({17, between(-3, 6), between(2, 7)}, {between(20, 25), between(12, 34), 11})});
    shape = fuse(shape, {cylinder(upwards(31, 21, 9), between(1.5, 3), between(3, 8))});
    return posed(shape, normalized(any_vector(1)), between(0, 3), any_vector(20));
  }

  bool edit(Editor& editor) {
    const Solid& solid = editor.solid();
    const FaceId face = any_of(solid.faces.ids());
    const std::vector<FaceId> beside = solid.neighbours_of(face);
    Primitive surface = shifted(*solid.faces[face].primitive, any_vector(between(0, 3)));
    switch (random_() % 8) {
      case 0:
        return remove_faces(editor, {face});
      case 1:
        return remove_faces(editor, {face, any_of(beside)});
      case 2:
        return editor.attempt(brep::collapse_edge(any_of(solid.edges.ids()))) ||
               editor.attempt(brep::merge_faces(face, any_of(beside))) ||
               editor.attempt(brep::split_corner(any_of(solid.corners.ids()), face, any_of(solid.faces.ids())));
      case 3:
        if (auto* plane = std::get_if<Plane>(&surface)) plane->axis = normalized(plane->axis + any_vector(0.1));
        if (auto* bore = std::get_if<Cylinder>(&surface)) bore->radius *= between(0.5, 2.5);
        [[fallthrough]];
      default:
        return editor.attempt(brep::move_surface(face, surface));
    }
  }

 private:
  std::mt19937 random_{static_cast<unsigned>(GetParam())};
};

TEST_P(RandomEdits, RefuseOrLeaveASoundSolid) {
  Bench bench(any_shape());
  ASSERT_EQ(bench.editor.check().fault_count(), 0);
  int kept = 0;
  for (int step = 0; step < 24 && !HasFailure(); ++step) {
    SCOPED_TRACE(step);
    const auto counts = bench.counts();
    const double volume = bench.editor.check().volume();
    if (edit(bench.editor)) {
      ++kept;
      EXPECT_NEAR(expect_sound(bench.solid), bench.editor.check().volume(), 1e-5 * volume);
    } else {
      EXPECT_EQ(bench.counts(), counts);
      EXPECT_EQ(bench.editor.check().fault_count(), 0);
      EXPECT_NEAR(brep::Check(bench.solid, kWidestGap).volume(), volume, 1e-5 * volume);
    }
  }
  EXPECT_GE(kept, 3);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomEdits, testing::Range(0, 16));

}  // namespace
}  // namespace trueup::test
