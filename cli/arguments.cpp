#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>
#include <map>
#include <stdexcept>

namespace trueup::cli {
namespace {

constexpr int kFewestSides = 3;

constexpr const char* kFooter = R"(Exit status:
  0  done; the STEP file holds valid solids
  1  the input is bad or an output cannot be written; existing outputs are untouched
  2  the command line is wrong
  3  a result was written, but it is an open shell or fails --strict)";

constexpr const char* kClusterFooter = R"(Exit status:
  0  done
  1  the input is bad or an output cannot be written; existing outputs are untouched
  2  the command line is wrong)";

/// Accepts a finite number of this type for which `fits` holds.
template <class Number, class Predicate>
CLI::Validator number_check(const std::string& expected, Predicate fits) {
  const auto check = [=](const std::string& text) {
    Number value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool good = error == std::errc() && *end == '\0' && std::isfinite(value) && fits(value);
    return good ? std::string() : "expected " + expected + ", not '" + text + "'";
  };
  return {check, ""};
}

CLI::Validator at_least(int least) {
  return number_check<int>("a whole number of " + std::to_string(least) + " or more",
                           [=](int n) { return n >= least; });
}

CLI::Option* add_path(CLI::App& app, const std::string& name, std::filesystem::path& path, const std::string& help) {
  const auto named = [](const std::string& text) { return std::string(text.empty() ? "the name is empty" : ""); };
  const auto store = [&path](const std::string& text) { path = text; };
  return app.add_option_function<std::string>(name, store, help)->type_name("FILE")->check(named);
}

void add_units(CLI::App& app, Unit& unit) {
  static const std::map<std::string, Unit> units = {
      {"mm", Unit::millimetre}, {"cm", Unit::centimetre}, {"m", Unit::metre}, {"in", Unit::inch}};
  const auto store = [&unit](const std::string& name) { unit = units.at(name); };
  app.add_option_function<std::string>("--units", store, "Unit of a format that states none (default: mm)")
      ->type_name("mm|cm|m|in")
      ->check(CLI::IsMember(units).description(""));
}

void add_convert_options(CLI::App& app, ConvertOptions& options) {
  app.add_option("--tolerance", options.tolerance,
                 "How far a vertex may lie from its face, in mm (default: from the data)")
      ->type_name("LENGTH")
      ->check(number_check<double>("a length in mm above 0", [](double length) { return length > 0; }));
  add_units(app, options.unit);
  app.add_option("--min-sides", options.min_sides,
                 "Fewest sides that make a regular prism a cylinder (default: from the data)")
      ->type_name("N")
      ->check(at_least(kFewestSides));
  app.add_option("--threads", options.threads, "Threads to use (default: 0, for every core)")
      ->type_name("N")
      ->check(at_least(0));
}

void add_convert_command(CLI::App& app, ConvertCommand& command) {
  add_path(app, "INPUT", command.input,
           "A mesh (STL, OBJ, PLY, OFF, 3MF), a STEP or IGES file, or a drawing (DXF, SVG)");
  add_path(app, "-o,--output", command.step,
           "The STEP file, or DXF for a drawing (default: STEM.trueup.step or .dxf beside the input)");
  add_path(app, "--json", command.json, "Write the report as JSON");
  add_path(app, "--labels", command.labels, "Write a face id for each input triangle or face, one a line");
  add_convert_options(app, command.options);
  app.add_flag("--strict", command.strict, "Exit with status 3 unless every face is analytic");
  app.add_flag("--quiet", command.quiet, "Print no summary and no progress");
}

/// An option that takes one of some words.
template <class Value>
CLI::Option* add_choice(CLI::App& app, const std::string& name, Value& value,
                        const std::map<std::string, Value>& choices, const std::string& help) {
  std::string words;
  for (const auto& choice : choices) words += (words.empty() ? "" : "|") + choice.first;
  const auto store = [&value, choices](const std::string& word) { value = choices.at(word); };
  return app.add_option_function<std::string>(name, store, help)
      ->type_name(words)
      ->check(CLI::IsMember(choices).description(""));
}

void add_cluster_stops(CLI::App& app, ClusterOptions& options) {
  auto* tolerance = app.add_option("--tolerance", options.tolerance,
                                   "How far a patch may lie from its cluster, as an rms (default: from the data)")
                        ->type_name("LENGTH")
                        ->check(number_check<double>("a length above 0", [](double length) { return length > 0; }));
  auto* clusters = app.add_option("--clusters", options.clusters, "Merge until so many are left")
                       ->type_name("N")
                       ->check(at_least(1));
  add_choice(app, "--stop", options.stop,
             {{"absolute", ClusterStop::absolute},
              {"relative", ClusterStop::relative},
              {"differences", ClusterStop::differences}},
             "Compare all pairs, and stop merging by this rule")
      ->excludes(tolerance)
      ->excludes(clusters);
  clusters->excludes(tolerance);
}

CLI::App* add_cluster_command(CLI::App& parent, ClusterCommand& command) {
  CLI::App& app = *parent.add_subcommand("cluster", "Group patches that lie on one curve or surface");
  ClusterOptions& options = command.options;
  app.footer(kClusterFooter);
  add_path(app, "PATCHES", command.input, "CSV points with patch names, or a STEP, IGES, DXF or SVG file")->required();
  add_path(app, "--json", command.json, "Write the clusters as JSON");
  add_path(app, "--svg", command.svg, "Draw the clusters and the merge errors");
  app.add_option("--max-degree", options.max_degree, "Highest implicit degree; tori need 4 (default: 2)")
      ->type_name("N")
      ->check(at_least(1));
  add_cluster_stops(app, options);
  add_choice(app, "--form", options.form, {{"length", ClusterForm::length}, {"paper", ClusterForm::paper}},
             "The dissimilarity: a length, or the paper's singular value (default: length)");
  app.add_option("--lambda", options.lambda,
                 "Weight of the distance between centres when all pairs are compared (default: 1e-10)")
      ->type_name("WEIGHT")
      ->check(number_check<double>("a number of 0 or more", [](double weight) { return weight >= 0; }));
  app.add_option("--threads", options.threads, "Threads to use (default: 0, for every core)")
      ->type_name("N")
      ->check(at_least(0));
  app.add_flag("--quiet", command.quiet, "Print no summary");
  return &app;
}

}  // namespace

Command parse_arguments(int argc, const char* const* argv) {
  CLI::App app("Turns a mesh or splines back into the exact geometry that the designer drew.", "trueup");
  app.set_version_flag("--version", "trueup " TRUEUP_VERSION);
  app.footer(kFooter);
  ConvertCommand command;
  add_convert_command(app, command);
  ClusterCommand cluster;
  const CLI::App* cluster_app = add_cluster_command(app, cluster);
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return PrintCommand{app.help()};
  } catch (const CLI::CallForVersion&) {
    return PrintCommand{app.version() + '\n'};
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(error.what());
  }
  if (cluster_app->parsed()) {
    if (!app.parse_order().empty())
      throw std::invalid_argument("'cluster' must come first, as in 'trueup cluster points.csv'");
    return cluster;
  }
  // Checked here, since CLI11 would demand a required INPUT of subcommands as well.
  if (command.input.empty()) throw std::invalid_argument("no input; name a mesh, as in 'trueup part.stl'");
  return command;
}

}  // namespace trueup::cli
