#include <gtest/gtest.h>

#include <algorithm>

#include "support/modelling.hpp"
#include "trueup/convert.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

/// 40 x 30 x 20, with walls of 2 on a floor of 3.
Mesh tray() { return tessellate(cut(box({0, 0, 0}, {40, 30, 20}), {box({2, 2, 3}, {38, 28, 21})})).mesh; }

Plane plane_called(const Conversion& result, std::string_view role) {
  const auto face = std::ranges::find(result.faces, role, &FaceReport::role);
  if (face == result.faces.end()) throw std::runtime_error("no face is called " + std::string(role));
  return std::get<Plane>(*face->primitive);
}

TEST(Roles, SayWhatTheMainFacesAre) {
  const Conversion result = convert(tray());
  EXPECT_DOUBLE_EQ(plane_called(result, "top").origin.z, 20);
  EXPECT_DOUBLE_EQ(plane_called(result, "bottom_inside").origin.z, 3);
  EXPECT_DOUBLE_EQ(plane_called(result, "right").origin.x, 40);
  EXPECT_DOUBLE_EQ(plane_called(result, "left_inside").origin.x, 2);
}

TEST(Roles, AWallsThicknessIsListedAndCanBeChanged) {
  std::string intent = to_intent(convert(tray()));
  const std::string line = "distance front front_inside = 2\n";
  ASSERT_NE(intent.find(line), std::string::npos) << intent;
  intent.replace(intent.find(line), line.size(), "distance front front_inside = 2.5\n");
  const Conversion result = convert(tray(), {.constraints = {intent}});
  EXPECT_TRUE(result.summary.solid);
  EXPECT_NEAR(plane_called(result, "front_inside").origin.y - plane_called(result, "front").origin.y, 2.5, 1e-9);
}

TEST(Roles, NeedNoAnchor) {
  const Conversion result = convert(block().mesh, {.constraints = {"distance bottom top = 12"}});
  EXPECT_NEAR(result.summary.volume, 40 * 30 * 12, 1e-6);
}

TEST(Roles, GiveWayToAFilesOwnNames) {
  const Conversion result = convert(block().mesh, {.constraints = {"auxiliary direction top\nparallel top f0"}});
  EXPECT_NEAR(result.summary.volume, 40 * 30 * 10, 1e-6);
  EXPECT_NE(result.constraints.at(0).status, ConstraintStatus::rejected);
}

}  // namespace
}  // namespace trueup::test
