#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "support/command.hpp"
#include "support/mesh_edits.hpp"
#include "support/parts.hpp"
#include "support/point_sets.hpp"

namespace trueup::test {
namespace {

class FitCommand : public testing::Test {
 protected:
  FitCommand() {
    PointSet points(0.01);
    points.add("top", Plane{{}, {0, 0, 1}}, 10).add("bore", Cylinder{{}, {0, 0, 1}, 4}, 5);
    folder_.write("points.csv", points.csv());
    folder_.write("c.txt", "plane top\ncylinder bore\nperpendicular bore top\nradius bore = 4\ndiameter bore = 9\n");
  }

  CommandResult run(const std::string& arguments) const { return run_trueup(folder_, arguments); }

  ScratchFolder folder_;
};

TEST_F(FitCommand, ReportsEachConstraint) {
  const CommandResult result = run("fit points.csv --constraints c.txt --json out.json --solver penalty");
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_NE(result.out.find("'diameter bore = 9' (line 5): it conflicts with 'radius bore = 4' (line 4)"),
            std::string::npos);
  const auto json = nlohmann::json::parse(folder_.read("out.json"));
  EXPECT_EQ(json["format"], 1);
  EXPECT_EQ(json["summary"]["degrees_of_freedom"], 5);
  EXPECT_EQ(json["faces"][1]["type"], "cylinder");
  EXPECT_NEAR(json["faces"][1]["radius"], 4, 1e-8);
  EXPECT_GT(json["faces"][1]["rms"], json["faces"][1]["rms_before"]);
  ASSERT_EQ(json["constraints"].size(), 3);
  EXPECT_EQ(json["constraints"][2]["status"], "rejected");
  EXPECT_EQ(json["constraints"][2]["conflicts_with"], nlohmann::json::array({"radius bore = 4"}));
}

TEST_F(FitCommand, HasItsExitStatuses) {
  EXPECT_EQ(run("fit points.csv --constraints c.txt --strict").status, 3);
  EXPECT_EQ(run("fit points.csv --constraints c.txt --solver penalty --iterations 1").status, 3);
  EXPECT_EQ(run("fit points.csv").status, 2);
  EXPECT_EQ(run("fit points.csv --constraints c.txt --solver magic").status, 2);
  EXPECT_EQ(run("fit points.csv --constraints c.txt --json c.txt").status, 2);
  folder_.write("c.txt", "plane top\nparallel top bor\n");
  const CommandResult result = run("fit points.csv --constraints c.txt --json out.json");
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(result.err, "trueup: c.txt: line 2, column 14: nothing is called 'bor'; did you mean 'bore'?\n");
  EXPECT_FALSE(folder_.names().contains("out.json"));
}

TEST_F(FitCommand, TakesPointsWithNoNameOnlyByEvolution) {
  std::string text = "x,y\n";
  for (int i = 0; i < 60; ++i)
    text += std::to_string(2 * std::cos(i)) + "," + std::to_string(2 * std::sin(i)) + "\n" + std::to_string(i / 10.0) +
            ",5\n";
  folder_.write("points.csv", text);
  folder_.write("c.txt", "line edge\ncircle hole\ndistance edge hole = 5\n");
  EXPECT_NE(run("fit points.csv --constraints c.txt").err.find("points.csv: some points have no patch name"),
            std::string::npos);
  ASSERT_EQ(run("fit points.csv --constraints c.txt --solver evolutionary --json out.json").status, 0);
  EXPECT_NEAR(nlohmann::json::parse(folder_.read("out.json"))["faces"][1]["radius"], 2, 1e-5);
}

TEST_F(FitCommand, ConstrainsAMeshsFacesByName) {
  folder_.write("plate.stl", stl_text_of(drilled_plate().mesh));
  ASSERT_EQ(run("plate.stl --json out.json").status, 0);
  const auto before = nlohmann::json::parse(folder_.read("out.json"));
  const auto& bore =
      *std::ranges::find_if(before["faces"], [](const auto& face) { return face.value("radius", 0.0) > 3.5; });
  const std::string name = bore["name"];
  folder_.write("c.txt", "cylinder " + name + "\nradius " + name + " = 4.5\nradius " + name + " <= 4\n");
  ASSERT_EQ(run("plate.stl --json out.json --constraints c.txt").status, 0);
  const auto after = nlohmann::json::parse(folder_.read("out.json"));
  EXPECT_NEAR(after["faces"][bore["id"].get<int>()]["radius"], 4.5, 1e-9);
  EXPECT_NEAR(before["summary"]["volume"].get<double>() - after["summary"]["volume"].get<double>(),
              10 * kPi * (4.5 * 4.5 - 16), 1e-2);
  EXPECT_GT(after["summary"]["deviation"]["max"], 0.49);
  EXPECT_EQ(after["constraints"][1]["status"], "rejected");
  EXPECT_EQ(run("plate.stl --constraints c.txt --strict").status, 3);

  folder_.write("c.txt", "radius " + name + " = 18\n");
  EXPECT_NE(run("plate.stl --constraints c.txt").err.find("c.txt: these constraints leave no valid solid"),
            std::string::npos);
  folder_.write("c.txt", "radius f999 = 1\n");
  EXPECT_NE(run("plate.stl --constraints c.txt").err.find("c.txt: line 1, column 8: nothing is called 'f999'"),
            std::string::npos);
}

TEST_F(FitCommand, WritesIntentThatItReadsAgain) {
  folder_.write("plate.stl", stl_text_of(plate_with_hole_features().mesh));
  ASSERT_EQ(run("--priority accuracy=1 --pattern-rules degree,spacing plate.stl --intent intent.txt --align").status,
            0);
  std::string intent = folder_.read("intent.txt");
  intent.replace(intent.find("diameter h2 = 4\n"), 16, "diameter h2 = 4.5\n");
  folder_.write("intent.txt", intent);
  ASSERT_EQ(run("plate.stl --constraints intent.txt --json out.json --strict").status, 0);
  const auto json = nlohmann::json::parse(folder_.read("out.json"));
  EXPECT_EQ(json["features"][1]["type"], "counterbore");
  EXPECT_EQ(json["features"][1]["diameter"], 4.5);
  EXPECT_EQ(json["features"][1]["screw"], "M4 clearance");
  EXPECT_EQ(json["features"][2]["head_angle"], 90);
  EXPECT_EQ(json["regularities"][0]["type"], "parallel");
  for (const char* wrong : {"--priority speed=1", "--priority tangent=2", "--pattern-rules size",
                            "--intent intent.txt --constraints intent.txt"})
    EXPECT_EQ(run(std::string("plate.stl ") + wrong).status, 2) << wrong;
}

}  // namespace
}  // namespace trueup::test
