#include <fmt/core.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <pugixml.hpp>

#include "implicit/scenes.hpp"
#include "support/command.hpp"

namespace trueup::test {
namespace {

bool mentions(const std::string& text, std::string_view words) { return text.find(words) != std::string::npos; }

std::string csv_of(const Patches& patches) {
  std::string text = "patch,x,y\n";
  for (size_t i = 0; i < patches.size(); ++i)
    for (size_t k = 0; k < patches[i].coordinates.size(); k += 2)
      text +=
          fmt::format("<{}&{}>,{},{}\n", patches[i].name, i, patches[i].coordinates[k], patches[i].coordinates[k + 1]);
  return text;
}

class ClusterCommand : public testing::Test {
 protected:
  CommandResult run(std::string_view csv, const std::string& options = "") const {
    folder.write("points.csv", csv);
    return run_trueup(folder, "cluster points.csv " + options);
  }

  nlohmann::json clusters_in(std::string_view csv, const std::string& options = "") const {
    return nlohmann::json::parse(run(csv, "--json /dev/stdout " + options).out).at("clusters");
  }

  ScratchFolder folder;
};

TEST_F(ClusterCommand, ReportsAndDraws) {
  const CommandResult result = run(csv_of(gear(4)), "--json gear.json --svg gear.svg");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(mentions(result.out, "17 patches in 7 clusters")) << result.out;
  const auto report = nlohmann::json::parse(folder.read("gear.json"));
  EXPECT_EQ(report.at("format"), 1);
  const auto& tips = report.at("clusters").at(1);
  EXPECT_EQ(tips.at("degree"), 2);
  EXPECT_EQ(tips.at("type"), "circle");
  EXPECT_EQ(tips.at("patches"), (nlohmann::json{"<tip&1>", "<tip&5>", "<tip&9>", "<tip&13>"}));
  EXPECT_NEAR(tips.at("coefficients").at(0).get<double>() / tips.at("coefficients").at(3).get<double>(), -4, 1e-4);
  pugi::xml_document svg;
  ASSERT_TRUE(svg.load_string(folder.read("gear.svg").c_str()));
  EXPECT_EQ(svg.select_nodes("//path/title").size(), 17);
  EXPECT_STREQ(svg.select_node("//title").node().text().get(), "<bore&0>: cluster 0, circle");
  EXPECT_TRUE(mentions(folder.read("gear.svg"), "stop after 10"));
}

TEST_F(ClusterCommand, TakesEveryStop) {
  const std::string csv = csv_of(gear(4));
  for (const char* options : {"--tolerance 0.001", "--stop absolute", "--stop relative --form paper --lambda 0"})
    EXPECT_EQ(clusters_in(csv, options).size(), 7) << options;
  EXPECT_EQ(clusters_in(csv, "--clusters 5").size(), 5);
  EXPECT_TRUE(mentions(run(csv, "--clusters 1").err, "2 clusters, not 1"));
  EXPECT_EQ(run(csv, "--quiet --stop differences --threads 1").out, "");
}

TEST_F(ClusterCommand, ReadsWhatSpreadsheetsWrite) {
  const auto expected = clusters_in("patch,x,y\na;b,0,0.5\nc,4,2.5\na;b,1,1\na;b,2,1.5\nc,5,3\nc,6,3.5\n");
  ASSERT_EQ(expected.size(), 1);
  EXPECT_EQ(expected[0].at("patches"), (nlohmann::json{"a;b", "c"}));
  EXPECT_EQ(
      clusters_in("\xef\xbb\xbfMy points\r\nY; \"Patch\";X;\r\n0,5;\"a;b\";0;\r\n1;\"a;b\";1\r\n1,5;\"a;b\";2\r\n;;\r\n"
                  "2,5; c ;4\r\n3;c;5\r\n3,5;c;6"),
      expected);
}

TEST_F(ClusterCommand, NamesTheFaultAndKeepsOldOutputs) {
  folder.write("old.json", "old");
  for (const auto& [csv, message] : std::vector<std::pair<std::string_view, std::string_view>>{
           {"patch,x,y\na,0,0\n\na,one,1\n", "points.csv: line 4: 'one' in column 'x' is no number"},
           {"patch,x,y\na,0,inf\n", "line 2: 'inf' in column 'y' is no number"},
           {"patch,x,y\na,0,5,1\n", "line 2: expected 3 cells"},
           {"patch,x,y\n\"a,0,5\n", "line 2: a quote is never closed"},
           {"patch,x,y\nstub,0,0\n", "points.csv: patch 'stub' has too few points"},

           {"a,0,0\n", "has no header"},
           {"patch,x,y\n", "no points"},
           {"", "is empty"}}) {
    const CommandResult result = run(csv, "--json old.json");
    EXPECT_EQ(result.status, 1);
    EXPECT_TRUE(mentions(result.err, message)) << result.err;
  }
  EXPECT_EQ(folder.read("old.json"), "old");
}

TEST_F(ClusterCommand, RefusesAWrongCommandLine) {
  for (const char* options : {"--tolerance 1 --clusters 2", "--stop never", "--max-degree 0", "--lambda -1",
                              "--json points.csv", "--json a --svg a", "--strict"})
    EXPECT_EQ(run(csv_of(gear(4)), options).status, 2) << options;
}

}  // namespace
}  // namespace trueup::test
