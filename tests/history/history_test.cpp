#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "designs/trial.hpp"
#include "support/command.hpp"
#include "support/mesh_edits.hpp"
#include "support/modelling.hpp"
#include "trueup/convert.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

using enum StepType;

History history_of(const Mesh& mesh, int threads = 0) {
  return *convert(mesh, {.threads = threads, .history = true}).history;
}

std::vector<StepType> types_of(const History& history) {
  std::vector<StepType> types;
  types.reserve(history.steps.size());
  for (const StepReport& step : history.steps) types.push_back(step.type);
  return types;
}

std::multiset<double> values_of(const History& history) {
  std::multiset<double> values;
  for (const HistoryParameter& parameter : history.parameters) values.insert(parameter.value);
  return values;
}

TEST(History, IsNotSoughtUnlessItIsAskedFor) {
  const Conversion result = convert(block().mesh);
  EXPECT_FALSE(result.history);
  EXPECT_FALSE(nlohmann::json::parse(to_json(result)).contains("history"));
}

TEST(History, ABlockIsOneExtrusionOfThreeSizes) {
  const History history = history_of(block().mesh);
  EXPECT_TRUE(history.exact);
  EXPECT_EQ(types_of(history), std::vector{extrude});
  EXPECT_EQ(values_of(history), (std::multiset<double>{10, 30, 40}));
  EXPECT_EQ(history.steps[0].faces.size(), 6U);
}

TEST(History, HolesComeAfterTheirPlate) {
  const History history = history_of(plate_with_hole_features().mesh);
  EXPECT_TRUE(history.exact);
  EXPECT_EQ(types_of(history), (std::vector{extrude, hole, hole, hole}));
}

TEST(History, AFilletThatTurnsCornersIsAStep) {
  const History history = history_of(filleted_block().mesh);
  EXPECT_TRUE(history.exact);
  EXPECT_EQ(types_of(history), (std::vector{extrude, fillet}));
  EXPECT_EQ(values_of(history), (std::multiset<double>{2, 10, 30, 40}));
  EXPECT_FALSE(history.steps[1].in_openscad);
  EXPECT_NE(history.openscad.find("cannot express these steps, so they are left out: " + history.steps[1].name),
            std::string::npos);
}

TEST(History, AChamferedShaftIsOneRevolution) {
  const History history = history_of(chamfered_shaft().mesh);
  EXPECT_TRUE(history.exact);
  EXPECT_EQ(types_of(history), std::vector{revolve});
}

TEST(History, ABoxWithEvenWallsIsAShell) {
  const History history =
      history_of(tessellate(cut(box({0, 0, 0}, {40, 30, 20}), {box({2, 2, 2}, {38, 28, 21})})).mesh);
  EXPECT_TRUE(history.exact);
  EXPECT_EQ(types_of(history), (std::vector{extrude, shell}));
  EXPECT_EQ(values_of(history), (std::multiset<double>{2, 20, 30, 40}));
}

TEST(History, ARowOfHolesIsOnePatternThatNeedsNoPlaceOrDepth) {
  std::vector<TopoDS_Shape> holes;
  for (const double x : {8, 20, 32}) holes.push_back(cylinder(upwards(x, 15, -1), 2, 12));
  const History history = history_of(tessellate(cut_all(box({0, 0, 0}, {40, 30, 10}), holes)).mesh);
  ASSERT_EQ(types_of(history), (std::vector{extrude, hole}));
  EXPECT_EQ(history.steps[1].pattern, PatternType::linear);
  EXPECT_EQ(history.steps[1].parameters, (std::vector<std::string>{"h1_diameter", "p1_spacing", "p1_count"}));
}

TEST(History, EachBodyHasItsOwnSteps) {
  const History history = history_of(block_beside_shaft().mesh);
  EXPECT_TRUE(history.exact);
  ASSERT_EQ(history.steps.size(), 2U);
  EXPECT_EQ(history.steps[1].body, 1);
}

TEST(History, AVoidIsACut) {
  const History history = history_of(block_with_void().mesh);
  EXPECT_TRUE(history.exact);
  ASSERT_EQ(history.steps.size(), 2U);
  EXPECT_TRUE(history.steps[1].cuts);
}

TEST(History, ChordsOfASplineAreNotCalledExact) {
  const Conversion result = convert(elliptic_prism().mesh, {.history = true});
  EXPECT_FALSE(result.history->exact);
  ASSERT_EQ(result.history->left_out.size(), 1U);
  EXPECT_EQ(result.faces[result.history->left_out[0]].type, FaceType::extrusion);
  EXPECT_GT(result.history->deviation, 0);
  EXPECT_LT(result.history->deviation, 0.2);
  EXPECT_NE(to_text(result).find("not exact"), std::string::npos);
}

TEST(History, DoesNotDependOnThePoseOrTheThreads) {
  const Mesh mesh = clevis().mesh;
  const History history = history_of(mesh, 1);
  EXPECT_EQ(history_of(mesh, 2).script, history.script);
  const History turned = history_of(posed(mesh, normalized({1, 2, 3}), 0.7, {5, -8, 2}));
  EXPECT_TRUE(turned.exact);
  EXPECT_EQ(types_of(turned), types_of(history));
}

TEST(History, WhereThereIsNoneTheCommandSaysWhyAndStillWritesTheStep) {
  const ScratchFolder folder;
  Mesh open = drilled_plate().mesh;
  open.triangles.resize(open.triangles.size() / 2);
  folder.write("part.stl", stl_text_of(open));
  const CommandResult result = run_trueup(folder, "part.stl --script part.py");
  EXPECT_EQ(result.status, 3);
  EXPECT_NE(result.out.find("none, since the result is not a valid solid"), std::string::npos) << result.out;
  EXPECT_EQ(folder.names(), (std::set<std::string>{"part.stl", "part.trueup.step"}));
}

TEST(History, RandomDesignsComeBackInAboutAsManySteps) {
  int exact = 0;
  std::vector<double> ratios;
  for (unsigned seed = 101; seed <= 112; ++seed) {
    const designs::Specimen specimen = designs::generate(seed);
    const History history = history_of(tessellation_of(specimen));
    exact += history.exact ? 1 : 0;
    ratios.push_back(1.0 * count_of(history.steps) / count_of(specimen.design.steps));
  }
  EXPECT_GE(exact, 10);
  EXPECT_LE(quantile(ratios, 0.5), 1.5);
}

}  // namespace
}  // namespace trueup::test
