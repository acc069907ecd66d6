#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/known_answer.hpp"
#include "support/modelling.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

using Names = std::vector<std::string>;

Conversion without(const ModelledPart& part, Names what) { return convert(part.mesh, {.remove = std::move(what)}); }

void expect_plain_block(const Conversion& result) {
  expect_answer(result, {.faces = {{FaceType::plane, 6}}, .volume = 40 * 30 * 10});
  EXPECT_TRUE(result.recognition.features.empty());
  EXPECT_TRUE(result.removal.kept.empty());
}

TEST(Remove, FilletsGoWithTheirCorners) { expect_plain_block(without(filleted_block(), {"fillets"})); }

TEST(Remove, HolesGoWithTheirHeads) { expect_plain_block(without(plate_with_hole_features(), {"holes"})); }

TEST(Remove, ABossGoesWithItsTopAndItsFillet) { expect_plain_block(without(block_with_boss(), {"b1"})); }

TEST(Remove, ChamfersLeaveSharpRims) {
  expect_answer(
      without(chamfered_shaft(), {"fillets", "chamfers"}),
      {.faces = {{FaceType::plane, 2}, {FaceType::cylinder, 1}}, .radii = {5}, .volume = 500 * std::numbers::pi});
}

TEST(Remove, ASizeSparesTheLargerOnes) {
  const Conversion result = without(drilled_plate(), {"holes<6"});
  EXPECT_EQ(result.removal.removed, Names{"h3"});
  expect_answer(result, {.faces = {{FaceType::plane, 6}, {FaceType::cylinder, 2}},
                         .radii = {3, 4},
                         .volume = 12000 - 250 * std::numbers::pi});
}

TEST(Remove, WhatIsLeftKeepsItsNames) {
  const Conversion before = convert(drilled_plate().mesh);
  const Conversion after = without(drilled_plate(), {"h1"});
  ASSERT_EQ(after.recognition.features.size(), 2U);
  for (const int i : {0, 1}) {
    const FeatureReport& was = before.recognition.features[i + 1];
    EXPECT_EQ(after.recognition.features[i].id, was.id);
    EXPECT_EQ(after.faces[after.recognition.features[i].faces[0]].name, before.faces[was.faces[0]].name);
  }
  EXPECT_LT(std::ranges::max(after.labels), std::ssize(after.faces));
}

TEST(Remove, ARoundEndBecomesSquare) {
  const ModelledPart link = tessellate(fuse(box({0, -3, 0}, {60, 3, 4}), {cylinder(upwards(60, 0, 0), 3, 4)}));
  expect_answer(without(link, {"fillets"}), {.faces = {{FaceType::plane, 6}}, .volume = 63 * 6 * 4});
}

/// A round of radius 6 between two hollow flanks that would never meet.
TopoDS_Shape waisted() {
  const TopoDS_Shape flanks =
      cut(box({-40, -30, 0}, {40, 4, 5}), {cylinder(upwards(-20, 15, -1), 19, 7), cylinder(upwards(20, 15, -1), 19, 7),
                                           box({-50, -2, -1}, {-10, 9, 6}), box({10, -2, -1}, {50, 9, 6})});
  return fuse(cut(flanks, {box({-5, 3.6, -1}, {5, 9, 6})}), {cylinder(upwards(0, 0, 0), 6, 5)});
}

/// Between that round and its tangents.
const double kTip = 5 * (48 - 36 * std::atan(4.0 / 3));

TEST(Remove, AFilletWhoseSupportsNeverMeetBecomesItsTangents) {
  const ModelledPart part = tessellate(waisted());
  const Conversion result = without(part, {"fillets"});
  EXPECT_EQ(result.removal.removed, Names{"r1"});
  EXPECT_TRUE(result.summary.solid);
  EXPECT_NEAR(result.summary.volume, part.volume + kTip, 1e-5 * part.volume);
  EXPECT_EQ(std::ranges::count_if(result.faces,
                                  [](const FaceReport& face) { return face.name.find('_') != std::string::npos; }),
            2);
  EXPECT_LT(std::ranges::max(result.labels), std::ssize(result.faces));
}

TEST(Remove, AHoleGoesOnThroughTheNewCorner) {
  const TopoDS_Shape bore = cylinder({gp_Pnt(2, -40, 2.5), gp::DY()}, 1, 60);
  const Conversion result = without(tessellate(cut(waisted(), {bore})), {"fillets"});
  EXPECT_TRUE(result.summary.solid);
  // The tangent crosses the bore's axis at y = 10 - 2 * 4 / 3.
  const double drilled = std::numbers::pi * (40 - 8.0 / 3);
  EXPECT_NEAR(result.summary.volume, tessellate(waisted()).volume + kTip - drilled, 0.05);
}

TEST(Remove, ASharpEdgeMayRunIntoOtherMaterial) {
  const TopoDS_Shape rounded =
      fuse(cut(box({0, 0, 0}, {40, 30, 10}), {box({34, 24, 2}, {41, 31, 11})}), {cylinder(upwards(34, 24, 0), 6, 10)});
  const TopoDS_Shape lug = box({39, 29, 0}, {44, 34, 6});
  const Conversion result = without(tessellate(fuse(rounded, {lug})), {"fillets"});
  expect_answer(result, {.faces = {{FaceType::plane, 11}}, .volume = 12000 + 24 * 6});
}

TEST(Remove, WhatCannotHealIsNamedAndStays) {
  ModelledPart open = tessellate(waisted());
  std::erase_if(open.mesh.triangles, [&](const auto& corners) {
    return std::ranges::all_of(corners, [&](auto corner) { return open.mesh.vertices[corner].z < 1; });
  });
  const Conversion result = without(open, {"fillets"});
  EXPECT_EQ(result.removal.kept, Names{"r1"});
  EXPECT_EQ(result.faces.size(), convert(open.mesh).faces.size());
  EXPECT_NE(to_text(result).find("not removed"), std::string::npos);
}

TEST(Remove, TheHistoryIsOfWhatIsLeft) {
  const Conversion result = convert(filleted_block().mesh, {.history = true, .remove = {"fillets"}});
  EXPECT_TRUE(result.history->exact);
  EXPECT_EQ(result.history->steps.size(), 1U);
}

TEST(Remove, AWrongWordOrNameIsRefused) {
  for (const char* word : {"", "fillet s", "fillets<", "fillets<-1", "fillets<1mm", "h1<3", "h9"})
    EXPECT_THROW(without(drilled_plate(), {word}), std::invalid_argument) << word;
}

}  // namespace
}  // namespace trueup::test
