#include <regex>

#include "intent/helpers.hpp"
#include "trueup/error.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

/// A wider hole comes first among the names, so adding it renumbers the others.
Mesh plate(bool with_wide_hole) {
  TopoDS_Shape shape =
      cut(box({0, 0, 0}, {40, 30, 10}), {cylinder(upwards(8, 8, -1), 2, 12), cylinder(upwards(31, 9, -1), 3, 12)});
  if (with_wide_hole) shape = cut(shape, {cylinder(upwards(5, 25, -1), 4, 12)});
  return in_float32(tessellate(shape).mesh);
}

std::string edited_intent() {
  const std::string intent = to_intent(convert(plate(false)));
  return std::regex_replace(std::regex_replace(intent, std::regex("diameter h1 = 6\n"), "diameter h1 = 7\n"),
                            std::regex("(distance f\\d+ f\\d+) = 10\n"), "$1 = 12\n");
}

TEST(Anchors, AnIntentFileKeepsItsMeaningWhenTheNumbersMove) {
  const Conversion result = convert(shuffled(plate(true), 5), {.constraints = {edited_intent()}});
  EXPECT_EQ(cylinder_radii(result), (std::vector<double>{2, 3.5, 4}));
  EXPECT_NEAR(result.summary.volume, 12 * (1200 - kPi * (4 + 12.25 + 16)), 1e-3);
  EXPECT_TRUE(result.notes.empty());
}

TEST(Anchors, AnIntentFileOfFormatOneKeepsThePiecesOfAGridWithAGap) {
  std::vector<TopoDS_Shape> holes;
  for (int i = 0; i < 20; ++i)
    if (i != 13) holes.push_back(cylinder(upwards(10 + 15 * (i % 5), 10 + 14 * std::floor(i / 5.0), -1), 3, 10));
  const Mesh grid = in_float32(tessellate(cut_all(box({0, 0, 0}, {80, 64, 8}), holes)).mesh);
  EXPECT_EQ(convert(grid).recognition.patterns[0].features.size(), 19);
  const Conversion result = convert(grid, {.constraints = {to_intent({}) + "spacing p2 = 14\n"}});
  EXPECT_EQ(result.recognition.patterns[0].features.size(), 12);
  EXPECT_NE(result.constraints.at(0).status, ConstraintStatus::rejected);
}

TEST(Anchors, ANameWithNothingAtItsPlaceIsRefused) {
  try {
    convert(posed(plate(false), {0, 0, 1}, 0, {0, 0, 50}), {.constraints = {edited_intent(), "part.txt"}});
    FAIL();
  } catch (const InputError& error) {
    EXPECT_TRUE(std::regex_search(error.what(), std::regex("^part.txt.*is at its anchor"))) << error.what();
  }
}

TEST(Anchors, AnEditByNumberAloneSaysWhatItTook) {
  const Conversion result = convert(plate(true), {.constraints = {"diameter h1 = 7"}});
  EXPECT_EQ(cylinder_radii(result), (std::vector<double>{2, 3, 3.5}));
  ASSERT_EQ(result.notes.size(), 1);
  EXPECT_NE(result.notes[0].find("h1 is the hole at ("), std::string::npos) << result.notes[0];
  EXPECT_TRUE(convert(plate(true), {.constraints = {"diameter h1 = 8"}}).notes.empty());
}

TEST(Anchors, TheWordMayStillNameASize) {
  const Conversion result =
      convert(plate(false), {.constraints = {"auxiliary length anchor\nanchor = 7\ndiameter h1 = anchor"}});
  EXPECT_EQ(cylinder_radii(result), (std::vector<double>{2, 3.5}));
}

}  // namespace
}  // namespace trueup::test
