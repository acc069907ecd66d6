#include "construct/doubts.hpp"

#include <gtest/gtest.h>

#include "exchange/step/write_step.hpp"
#include "support/mesh_edits.hpp"
#include "support/modelling.hpp"
#include "support/solids.hpp"
#include "support/step_facts.hpp"

namespace trueup::test {
namespace {

Doubts doubts_of(const Solid& solid) {
  return doubts_about(brep::Check(solid, kWidestGap), lay_out_for_file(solid, {}));
}

TEST(Doubts, PlanesAndCylindersWithinLinesAndCirclesNeedNoAudit) {
  const Doubts doubts = doubts_of(solid_of(drilled_plate()));
  EXPECT_TRUE(doubts.faces.empty());
  EXPECT_TRUE(doubts.queries.empty());
  EXPECT_FALSE(doubts.is_loose);
}

TEST(Doubts, APlaneOnWhichTwoArcsJoinAcrossAGapIsReadBack) {
  // The circles of radius 3 and 6 touch at (6, 0), where the rim goes on from one to the other.
  Solid solid = solid_of(fuse(trimmed(cylinder(upwards(0, 0, 0), 6, 5), {}, {0, -1, 0}),
                              {trimmed(cylinder(upwards(3, 0, 0), 3, 5), {}, {0, 1, 0})}));
  const FaceId top = face_at(solid, {2, 2, 5});
  EXPECT_EQ(std::ranges::count(doubts_of(solid).faces, top), 0);
  solid.corners[corner_at(solid, {6, 0, 5})].position.x += 1e-4;
  EXPECT_EQ(std::ranges::count(doubts_of(solid).faces, top), 1);
}

TopoDS_Shape slanted_cone() { return trimmed(cone(upwards(0, 0, 0), 10, 6, 20), {0, 0, 12}, {0.3, 0, 1}); }

TEST(Doubts, AnEllipseOnAConeIsReadBackIfTheReaderMustAddTheSeam) {
  EXPECT_FALSE(doubts_of(solid_of(slanted_cone())).faces.empty());
}

TEST(Doubts, APatchOfAConeIsReadBackOnlyIfItsGapIsWide) {
  Solid solid = solid_of(trimmed(slanted_cone(), {}, {-1, 0, 0}));
  EXPECT_TRUE(doubts_of(solid).faces.empty());
  const FaceId side = face_at(solid, {9, 0, 5});
  std::get<Cone>(*solid.faces[side].primitive).radius += 0.01;
  EXPECT_EQ(std::ranges::count(doubts_of(solid).faces, side), 1);
}

TEST(Doubts, ASolidSoSmallThatTheReadersOwnGapsCountIsReadWhole) {
  const ModelledPart part = tessellate(slanted_cone());
  EXPECT_FALSE(doubts_of(solid_of(part)).is_loose);
  EXPECT_TRUE(doubts_of(solid_of(ModelledPart{scaled(part.mesh, 1e-3)})).is_loose);
}

TEST(Audit, OnlyTheFacesAskedAboutAreChecked) {
  const Solid solid = solid_of(block());
  const std::vector<std::string> names(6);
  const FaceId top = face_at(solid, {20, 15, 10});
  const Audit audit =
      audit_step(write_step(lay_out_for_file(solid, {}), "block", {names, {}, 1e-7}), 50, {{top.index}}, 60).value();
  ASSERT_EQ(audit.faces.size(), 6);
  for (int face = 0; face < 6; ++face) {
    EXPECT_TRUE(audit.faces[face].valid);
    EXPECT_NEAR(audit.faces[face].area, face == top.index ? 1200 : 0, 1e-6);
  }
}

}  // namespace
}  // namespace trueup::test
