#include "support/command.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "support/mesh_edits.hpp"
#include "support/parts.hpp"
#include "support/step_facts.hpp"

namespace trueup::test {
namespace {

namespace fs = std::filesystem;
using Names = std::set<std::string>;

bool mentions(const std::string& text, std::string_view words) { return text.find(words) != std::string::npos; }

class Command : public testing::Test {
 protected:
  void SetUp() override { use_part(block().mesh); }

  void use_part(const Mesh& mesh) const { folder.write("part.stl", stl_text_of(mesh)); }
  CommandResult run(const std::string& arguments) const { return run_trueup(folder, arguments); }

  nlohmann::json summary_with(const std::string& options) const {
    return nlohmann::json::parse(run("part.stl --json /dev/stdout " + options).out).at("summary");
  }

  ScratchFolder folder;
};

TEST_F(Command, NeedsNoOption) {
  const CommandResult result = run("part.stl");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(mentions(result.out, "6 planes")) << result.out;
  EXPECT_EQ(result.err, "");
  EXPECT_EQ(read_back(folder.read("part.trueup.step")).solids, 1);
}

TEST_F(Command, WritesBesideTheInput) {
  fs::create_directory(folder / "parts");
  fs::rename(folder / "part.stl", folder / "parts/lid v1.2.STL");
  EXPECT_EQ(run("'parts/lid v1.2.STL'").status, 0);
  EXPECT_TRUE(fs::exists(folder / "parts/lid v1.2.trueup.step"));
}

TEST_F(Command, WritesEveryOutputQuietly) {
  const CommandResult result = run("part.stl -o a.step --json a.json --labels a.txt --threads 1 --strict --quiet");
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.out + result.err, "");
  EXPECT_EQ(folder.names(), (Names{"part.stl", "a.step", "a.json", "a.txt"}));
  EXPECT_EQ(nlohmann::json::parse(folder.read("a.json"))["summary"]["faces"], 6);
  EXPECT_EQ(std::ranges::count(folder.read("a.txt"), '\n'), 12);
}

TEST_F(Command, KeepsTheSummaryOutOfPipedOutput) {
  const CommandResult result = run("part.stl -o /dev/null --labels /dev/null --json /dev/stdout");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(nlohmann::json::accept(result.out)) << result.out;
  EXPECT_TRUE(mentions(result.err, "valid solid"));
}

TEST_F(Command, PassesItsOptionsOn) {
  EXPECT_NEAR(summary_with("--units cm")["volume"].get<double>(), 400 * 300 * 100, 1);
  EXPECT_EQ(summary_with("--tolerance 0.01")["tolerance"], 0.01);
  use_part(prism(24).mesh);
  EXPECT_EQ(summary_with("--min-sides 24")["faces"], 3);
  EXPECT_EQ(summary_with("--min-sides 25")["faces"], 26);
}

TEST_F(Command, ShowsProgressOnATerminalUnlessQuiet) {
  EXPECT_TRUE(mentions(run_trueup_on_terminal(folder, "part.stl").err, " s  "));
  EXPECT_EQ(run_trueup_on_terminal(folder, "part.stl --quiet").err, "");
}

TEST_F(Command, AnswersHelpAndVersion) {
  const CommandResult help = run("--help");
  EXPECT_EQ(help.status, 0);
  EXPECT_TRUE(mentions(help.out, "--min-sides"));
  const CommandResult version = run("--version");
  EXPECT_EQ(version.status, 0);
  EXPECT_TRUE(version.out.starts_with("trueup "));
}

TEST_F(Command, BadInputLeavesOutputsUntouched) {
  folder.write("part.stl", "solid part\nfacet normal 0 0 1\nouter loop\nvertex 0 0");
  folder.write("a.step", "earlier");
  const CommandResult result = run("part.stl -o a.step --json a.json");
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(mentions(result.err, "part.stl")) << result.err;
  EXPECT_EQ(folder.read("a.step"), "earlier");
  EXPECT_EQ(folder.names(), (Names{"part.stl", "a.step"}));
}

TEST_F(Command, NamesAMissingInput) {
  const CommandResult result = run("absent/part.stl");
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(mentions(result.err, "absent/part.stl")) << result.err;
}

TEST_F(Command, UnwritableOutputLeavesTheOthersUntouched) {
  folder.write("a.step", "earlier");
  const CommandResult result = run("part.stl -o a.step --json absent/a.json");
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(mentions(result.err, "absent/a.json")) << result.err;
  EXPECT_EQ(folder.read("a.step"), "earlier");
}

TEST_F(Command, RejectsAWrongCommandLine) {
  EXPECT_EQ(run("").status, 2);
  for (const std::string options :
       {"--unknown", "other.stl", "-o", "-o ''", "--units feet", "--tolerance 0", "--tolerance nan", "--tolerance inf",
        "--tolerance 1mm", "--min-sides 2", "--min-sides 6.5", "--threads -1", "-o a --json ./a"}) {
    const CommandResult result = run("part.stl " + options);
    EXPECT_EQ(result.status, 2) << options;
    EXPECT_NE(result.err, "") << options;
  }
  EXPECT_EQ(folder.names(), Names{"part.stl"});
}

TEST_F(Command, NeverOverwritesItsInput) {
  const std::string input = folder.read("part.stl");
  fs::create_symlink("part.stl", folder / "soft");
  fs::create_hard_link(folder / "part.stl", folder / "hard");
  for (const std::string options : {"-o part.stl", "--json ./part.stl", "--labels soft", "-o hard"}) {
    EXPECT_EQ(run("part.stl " + options).status, 2) << options;
  }
  EXPECT_EQ(folder.read("part.stl"), input);
}

TEST_F(Command, OpenMeshIsWrittenWithStatus3) {
  use_part(without_top(block().mesh));
  const CommandResult result = run("part.stl --labels a.txt");
  EXPECT_EQ(result.status, 3);
  EXPECT_TRUE(mentions(result.err, "open shell")) << result.err;
  EXPECT_EQ(folder.names(), (Names{"part.stl", "part.trueup.step", "a.txt"}));
}

TEST_F(Command, StrictObjectsToAFreeFormFace) {
  use_part(block_with_free_form_top().mesh);
  EXPECT_EQ(run("part.stl --strict").status, 3);
  EXPECT_TRUE(fs::exists(folder / "part.trueup.step"));
  EXPECT_EQ(run("part.stl").status, 0);
}

}  // namespace
}  // namespace trueup::test
