// Converts random designs with the built command, and prints a line for each and the totals.

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <nlohmann/json.hpp>

#include "designs/trial.hpp"
#include "isolate.hpp"
#include "meshers.hpp"
#include "spoilers.hpp"
#include "support/cad_files.hpp"
#include "support/command.hpp"

namespace trueup::designs {
namespace {

constexpr int kMostFailuresInARow = 10;
constexpr unsigned kSecondsForEachDesign = 120;

const std::map<std::string, Mesher> kMeshers{
    {"occt", Mesher::occt}, {"gmsh", Mesher::gmsh}, {"openscad", Mesher::openscad}};
const std::map<std::string, Spoiler> kSpoilers{{"none", Spoiler::none},       {"rounded", Spoiler::rounded},
                                               {"nudged", Spoiler::nudged},   {"decimated", Spoiler::decimated},
                                               {"scanned", Spoiler::scanned}, {"on-table", Spoiler::on_table}};

struct Options {
  unsigned first = 1;
  int count = 20;
  std::string mesher = "occt";
  std::string spoiler = "none";
  std::string keep;
  std::string client;
};

struct Totals {
  int designs = 0;
  int valid = 0;
  int exact = 0;
  int unmeshed = 0;
};

void keep_files(const test::ScratchFolder& folder, unsigned seed, const Options& options) {
  std::filesystem::create_directories(options.keep);
  for (const std::string& name : folder.names()) {
    const std::string kept =
        fmt::format("{}-{}-{}{}", seed, options.mesher, options.spoiler, name.substr(name.find('.')));
    std::filesystem::copy_file(folder / name, std::filesystem::path(options.keep) / kept,
                               std::filesystem::copy_options::overwrite_existing);
  }
}

std::string spoil_and_convert(const Specimen& specimen, Spoiler spoiler, const test::ScratchFolder& folder) {
  const std::filesystem::path stl = folder / "design.stl";
  // A clean mesh stays the mesher's own file, with its digits.
  if (spoiler != Spoiler::none) write_stl(spoiled(read_mesh(stl), spoiler, specimen), stl);
  const double tolerance =
      spoiler == Spoiler::none ? kCleanTolerance : (spoiler < Spoiler::scanned ? kSpoiledTolerance : kScannedTolerance);
  const auto verdict = [&] { return to_string(try_trueup(specimen, stl, folder / "design.result.step", tolerance)); };
  // OpenCASCADE's mesher, which scoring needs, never returns from some broken faces.
  return isolated(verdict, kSecondsForEachDesign).value_or(to_string(Score{.faults = {"unscorable"}}));
}

/// Scores what a Python with build123d makes of the script.
std::string replay_history(const Specimen& specimen, const std::string& client, const test::ScratchFolder& folder) {
  test::run_trueup(folder, "design.stl -o /dev/null --script design.py --json design.json");
  const std::string script = folder.read("design.py");
  folder.write("design.replay.py",
               script + fmt::format("export_step(part, r'{}')\n", (folder / "design.result.step").string()));
  const std::string command = fmt::format("'{}' '{}' >/dev/null 2>&1", client, (folder / "design.replay.py").string());
  if (script.empty() || std::system(command.c_str()) != 0) return to_string(Score{.faults = {"no-history"}});
  const auto verdict = [&] {
    return to_string(
        score(specimen.truth, survey(test::read_shape(folder.read("design.result.step"))), kCleanTolerance));
  };
  return fmt::format("{} steps={} designed={}", isolated(verdict, kSecondsForEachDesign).value_or("unscorable"),
                     nlohmann::json::parse(folder.read("design.json"))["history"]["steps"].size(),
                     specimen.design.steps.size());
}

Totals run(const Options& options) {
  Totals totals;
  int failures_in_a_row = 0;
  for (unsigned seed = options.first; totals.designs < options.count; ++seed) {
    const Specimen specimen = generate(seed);
    const test::ScratchFolder folder;
    test::write_step(specimen.solid, folder / "design.step");
    const Meshing meshing = mesh_design(specimen, kMeshers.at(options.mesher), folder);
    if (meshing == Meshing::inexpressible) continue;
    std::string verdict = "unmeshed";
    if (meshing == Meshing::done) {
      verdict = options.client.empty() ? spoil_and_convert(specimen, kSpoilers.at(options.spoiler), folder)
                                       : replay_history(specimen, options.client, folder);
      ++totals.designs;
      totals.valid += verdict.starts_with("valid=1");
      totals.exact += verdict.starts_with("valid=1 exact=1");
      failures_in_a_row = 0;
    } else {
      ++totals.unmeshed;
      if (++failures_in_a_row > kMostFailuresInARow) throw std::runtime_error(options.mesher + " meshes nothing");
    }
    fmt::print("{:<5} {} {} {:<13} faces={:<3} {}\n", seed, options.mesher, options.spoiler, specimen.design.family,
               specimen.truth.regions.size(), verdict);
    std::fflush(stdout);
    if (!options.keep.empty()) keep_files(folder, seed, options);
  }
  return totals;
}

}  // namespace
}  // namespace trueup::designs

int main(int argc, char** argv) {
  using namespace trueup::designs;
  Options options;
  CLI::App app("Converts random designs, and holds each result against the design's own solid.");
  app.option_defaults()->always_capture_default();
  app.add_option("--first", options.first, "The first seed");
  app.add_option("--count", options.count, "How many to convert; seeds that the mesher cannot take do not count")
      ->check(CLI::PositiveNumber);
  app.add_option("--mesher", options.mesher)->check(CLI::IsMember(kMeshers));
  auto* spoiler = app.add_option("--spoiler", options.spoiler)->check(CLI::IsMember(kSpoilers));
  app.add_option("--keep", options.keep, "A folder for each design's .stl, its true .step and the .result.step");
  app.add_option("--client", options.client, "A Python that has build123d, to score each history's script instead")
      ->excludes(spoiler);
  CLI11_PARSE(app, argc, argv);

  Message::DefaultMessenger()->ChangePrinters().Clear();
  try {
    const auto [designs, valid, exact, unmeshed] = run(options);
    fmt::print("total designs={} valid={} exact={} unmeshed={}\n", designs, valid, exact, unmeshed);
  } catch (const std::exception& failure) {
    fmt::print(stderr, "{}\n", failure.what());
    return 1;
  }
}
