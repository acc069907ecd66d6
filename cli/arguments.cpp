#include "arguments.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <stdexcept>

#include "units.hpp"

namespace trueup::cli {
namespace {

constexpr int kFewestSides = 3;

constexpr const char* kFooter = R"(Exit status:
  0  done; the STEP file holds valid solids
  1  the input is bad or an output cannot be written; existing outputs are untouched
  2  the command line is wrong
  3  a result was written, but it is no valid solid, has no history though one was asked for, the solver did not
     converge, or it fails --strict)";

constexpr const char* kFitFooter = R"(Exit status:
  0  done
  1  an input is bad or an output cannot be written; existing outputs are untouched
  2  the command line is wrong
  3  a result was written, but the solver did not converge, or it fails --strict)";

constexpr const char* kClusterFooter = R"(Exit status:
  0  done
  1  the input is bad or an output cannot be written; existing outputs are untouched
  2  the command line is wrong)";

constexpr const char* kBatchFooter = R"(Run it again to resume; parts that are up to date are kept.

Exit status:
  0  every part is done
  1  some part has no result, or the batch cannot run; see summary.csv
  2  the command line is wrong
  3  every part has a result, but some are no valid solids or fail --strict)";

constexpr const char* kServeFooter = R"(Exit status:
  0  it was stopped
  1  the file is missing, or the port is taken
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

CLI::Validator above_zero(const std::string& what) {
  return number_check<double>(what + " above 0", [](double value) { return value > 0; });
}

CLI::Option* add_path(CLI::App& app, const std::string& name, std::filesystem::path& path, const std::string& help) {
  const auto named = [](const std::string& text) { return std::string(text.empty() ? "the name is empty" : ""); };
  const auto store = [&path](const std::string& text) { path = text; };
  return app.add_option_function<std::string>(name, store, help)->type_name("FILE")->check(named);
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

void add_threads(CLI::App& app, int& threads) {
  app.add_option("--threads", threads, "Threads to use (default: 0, for every core)")
      ->type_name("N")
      ->check(at_least(0));
}

void add_solver_options(CLI::App& app, SolverOptions& options) {
  add_choice(app, "--solver", options.solver,
             {{"sequential", Solver::sequential}, {"penalty", Solver::penalty}, {"evolutionary", Solver::evolutionary}},
             "The solver for the constraints (default: sequential)");
  add_choice(app, "--distance", options.distance,
             {{"euclidean", Distance::euclidean}, {"faithful", Distance::faithful}, {"algebraic", Distance::algebraic}},
             "The distance whose squares it minimises (default: euclidean)");
  app.add_option("--seed", options.seed, "Seed of the evolutionary solver (default: 1)")
      ->type_name("N")
      ->check(at_least(0));
  app.add_option("--iterations", options.most_iterations, "Most iterations of the solver (default: 1000)")
      ->type_name("N")
      ->check(at_least(1));
}

void add_units(CLI::App& app, Unit& unit) {
  const auto store = [&unit](const std::string& name) { unit = kUnits.at(name); };
  app.add_option_function<std::string>("--units", store, "Unit of a format that states none (default: mm)")
      ->type_name("mm|cm|m|in")
      ->check(CLI::IsMember(kUnits).description(""));
}

/// `word` is NAME=WEIGHT.
void set_priority(const std::string& word, BeautifyOptions& options) {
  const size_t sign = word.find('=');
  const std::string name = word.substr(0, sign);
  const std::string number = sign == std::string::npos ? "" : word.substr(sign + 1);
  double weight = 0;
  if (const auto [end, error] = std::from_chars(number.data(), number.data() + number.size(), weight);
      error != std::errc() || *end != '\0')
    throw CLI::ValidationError("--priority", "expected NAME=WEIGHT, not '" + word + "'");
  std::string names = "accuracy, quality, base";
  for (int i = 0; i < kRegularityTypes; ++i) {
    const auto type = static_cast<RegularityType>(i);
    names += fmt::format(", {}", to_string(type));
    if (name != to_string(type)) continue;
    options.commonness[type] = weight;
    return;
  }
  if (name != "accuracy" && name != "quality" && name != "base")
    throw CLI::ValidationError("--priority", "'" + name + "' is none of " + names);
  (name == "accuracy" ? options.accuracy : (name == "quality" ? options.quality : options.base)) = weight;
}

void add_beautify_options(CLI::App& app, BeautifyOptions& options) {
  app.add_flag_callback(
      "--no-beautify", [&options] { options.enabled = false; }, "Leave the faces as they fit, with no regularities");
  add_choice(app, "--solvability", options.solvability,
             {{"rank", Solvability::rank}, {"freedom", Solvability::freedom}},
             "How to tell which regularities can hold together (default: rank)");
  const auto store = [&options](const std::vector<std::string>& words) {
    for (const std::string& word : words) set_priority(word, options);
  };
  app.add_option_function<std::vector<std::string>>("--priority", store,
                                                    "A weight in the regularities' priorities; may be repeated")
      ->type_name("NAME=WEIGHT")
      ->allow_extra_args(false);
  static const std::map<std::string, PatternRule> rules{{"features", PatternRule::most_features},
                                                        {"degree", PatternRule::lowest_degree},
                                                        {"copies", PatternRule::largest_copies},
                                                        {"spacing", PatternRule::shortest_spacing}};
  const auto order = [&options](const std::vector<std::string>& words) {
    options.pattern_rules.clear();
    for (const std::string& word : words) options.pattern_rules.push_back(rules.at(word));
  };
  app.add_option_function<std::vector<std::string>>(
         "--pattern-rules", order, "How to choose among patterns (default: features,degree,copies,spacing)")
      ->type_name("RULE,...")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::IsMember(rules).description(""));
}

/// Those that one part shares with a batch.
void add_convert_options(CLI::App& app, ConvertCommand& command) {
  ConvertOptions& options = command.options;
  add_path(app, "--constraints", command.constraints, "Constraints on faces, features and patterns, by their names");
  app.add_option("--tolerance", options.tolerance,
                 "How far a vertex may lie from its face, in mm (default: from the data)")
      ->type_name("LENGTH")
      ->check(above_zero("a length in mm"));
  add_units(app, options.unit);
  app.add_option("--min-sides", options.min_sides,
                 "Fewest sides that make a regular prism a cylinder (default: from the data)")
      ->type_name("N")
      ->check(at_least(kFewestSides));
  app.add_flag("--keep-bodies", options.keep_bodies, "Do not unite a mesh's bodies that overlap or touch");
  app.add_option("--columns", options.columns,
                 "What a cloud's columns are, such as -,x,y,z,nx,ny,nz (default: from the file)")
      ->type_name("NAMES");
  app.add_flag("--keep-clutter", options.keep_clutter, "Do not remove a scan's table, loose islands and second skins");
  app.add_option("--detail", options.detail, "The smallest feature of a scan to keep, in mm (default: from the data)")
      ->type_name("LENGTH")
      ->check(above_zero("a length in mm"));
  add_beautify_options(app, options.beautify);
  app.add_flag("--align", options.align, "Move the part onto its main axes and a natural origin");
  app.add_option("--remove", options.remove,
                 "Take features off: a type (fillets), a name (h3), or a type below a size (fillets<1)")
      ->type_name("WHAT,...")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_flag("--history", options.history, "Seek the feature history, for the summary and the reports");
  add_solver_options(app, options.solving);
  app.add_flag("--strict", command.strict,
               "Exit with status 3 unless every face is analytic, every constraint and removal succeeds, "
               "and any history is exact");
  app.add_flag("--quiet", command.quiet, "Print no summary and no progress");
}

void add_convert_command(CLI::App& app, ConvertCommand& command) {
  add_path(app, "INPUT", command.input,
           "A mesh or scan (STL, OBJ, PLY, OFF, 3MF, AMF, glTF), a point cloud (XYZ, CSV, PTS, PTX, PLY, PCD, E57, "
           "LAS, LAZ), a STEP or IGES file, "
           "or a drawing (DXF, SVG)");
  add_path(app, "-o,--output", command.step,
           "The STEP file, or DXF for a drawing (default: STEM.trueup.step or .dxf beside the input)");
  add_path(app, "--json", command.json, "Write the report as JSON");
  add_path(app, "--html", command.html, "Write the report as one page, with a 3D view");
  add_path(app, "--labels", command.labels, "Write a face id for each input triangle, point or face, one a line");
  add_path(app, "--intent", command.intent, "Write the sizes and patterns that were found, as constraints to edit");
  add_path(app, "--script", command.script, "Write the feature history as a build123d script");
  add_path(app, "--freecad", command.freecad, "Write the feature history as a FreeCAD macro");
  add_path(app, "--openscad", command.openscad, "Write the feature history for OpenSCAD");
  add_convert_options(app, command);
  app.add_option("--time-limit", command.options.time_limit,
                 "Write the best result that there is by then (default: none)")
      ->type_name("SECONDS")
      ->check(above_zero("a time"));
  add_threads(app, command.options.threads);
  app.add_flag("--stages", command.stages, "Name each stage on standard error as it starts, for a program to show");
}

CLI::App* add_batch_command(CLI::App& parent, BatchCommand& command) {
  CLI::App& app = *parent.add_subcommand("batch", "Convert every part in a tree of folders");
  app.footer(kBatchFooter);
  add_path(app, "FOLDER", command.input, "The parts, in this folder and below")->type_name("FOLDER")->required();
  add_path(app, "-o,--output", command.output, "Where the tree is mirrored, with summary.csv and index.html")
      ->type_name("FOLDER")
      ->required();
  app.add_flag("--json", command.json, "Write each part's report as JSON");
  app.add_flag("--html", command.html, "Write each part's report as a page");
  app.add_flag("--labels", command.labels, "Write each part's labels");
  app.add_flag("--intent", command.intent, "Write each part's sizes and patterns");
  app.add_flag("--script", command.script, "Write each part's history as a build123d script");
  app.add_flag("--freecad", command.freecad, "Write each part's history as a FreeCAD macro");
  app.add_flag("--openscad", command.openscad, "Write each part's history for OpenSCAD");
  add_convert_options(app, command.each);
  app.add_option("--threads", command.jobs, "Parts to convert at once (default: 0, for one on each core)")
      ->type_name("N")
      ->check(at_least(0));
  app.add_option("--time-limit", command.limits.seconds, "Most time for one part (default: 600)")
      ->type_name("SECONDS")
      ->check(above_zero("a time"));
  app.add_option("--memory-limit", command.limits.megabytes,
                 "Most memory for one part (default: an even share of the machine's)")
      ->type_name("MB")
      ->check(above_zero("a size"));
  app.add_option("--scheduler", command.scheduler, "Convert on the Dask cluster with this scheduler")
      ->type_name("ADDRESS");
  return &app;
}

std::vector<std::string> shaping_words(const CLI::App& batch) {
  static const std::set<std::string> others{"FOLDER",    "--output",     "--constraints",  "--quiet",
                                            "--threads", "--time-limit", "--memory-limit", "--scheduler"};
  std::vector<std::string> words;
  for (const CLI::Option* option : batch.get_options())
    if (!others.contains(option->get_name()))
      for (const std::string& value : option->results()) words.push_back(option->get_name() + "=" + value);
  return words;
}

void add_cluster_stops(CLI::App& app, ClusterOptions& options) {
  auto* tolerance = app.add_option("--tolerance", options.tolerance,
                                   "How far a patch may lie from its cluster, as an rms (default: from the data)")
                        ->type_name("LENGTH")
                        ->check(above_zero("a length"));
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
  add_threads(app, options.threads);
  app.add_flag("--quiet", command.quiet, "Print no summary");
  return &app;
}

CLI::App* add_fit_command(CLI::App& parent, FitCommand& command) {
  CLI::App& app = *parent.add_subcommand("fit", "Fit surfaces to patches of points, all at once under constraints");
  app.footer(kFitFooter);
  add_path(app, "POINTS", command.input, "CSV points with patch names")->required();
  add_path(app, "--constraints", command.constraints, "The patches' types and their constraints")->required();
  add_path(app, "--json", command.json, "Write the fit as JSON");
  add_solver_options(app, command.options);
  add_threads(app, command.options.threads);
  app.add_flag("--strict", command.strict, "Exit with status 3 if a constraint is rejected");
  app.add_flag("--quiet", command.quiet, "Print no summary");
  return &app;
}

CLI::App* add_serve_command(CLI::App& parent, ServeCommand& command) {
  constexpr int kLastPort = 65535;
  CLI::App& app = *parent.add_subcommand("serve", "Convert and edit parts in the browser");
  app.footer(kServeFooter);
  add_path(app, "FILE", command.input, "A part to start with");
  app.add_option("--port", command.port, "The port on 127.0.0.1 (default: a free one)")
      ->type_name("N")
      ->check(number_check<int>("a port from 0 to 65535", [](int port) { return port >= 0 && port <= kLastPort; }));
  app.add_flag("--no-browser", command.no_browser, "Only print the page's address");
  return &app;
}

/// "serve" is a file's name anywhere but first, and there too if an option of a conversion follows.
bool names_a_file_serve(const CLI::App& app, std::span<const char* const> words) {
  const auto is_for_conversion = [&](std::string_view word) {
    const std::string name(word.substr(0, word.starts_with("--") ? word.find('=') : 2));
    const CLI::Option* option = word.starts_with('-') ? app.get_option_no_throw(name) : nullptr;
    return option != nullptr && option != app.get_help_ptr();
  };
  const auto place = std::ranges::find(words, std::string_view("serve"));
  return place != words.end() && (place != words.begin() || std::ranges::any_of(words, is_for_conversion));
}

}  // namespace

Command parse_arguments(int argc, const char* const* argv) {
  CLI::App app("Turns a mesh or splines back into the exact geometry that the designer drew.", "trueup");
  app.set_version_flag("--version", "trueup " TRUEUP_VERSION);
  app.footer(kFooter);
  ConvertCommand command;
  add_convert_command(app, command);
  ClusterCommand cluster;
  FitCommand fit;
  BatchCommand batch;
  ServeCommand serve;
  const std::span words = std::span(argv, argc).subspan(std::min(argc, 1));
  // Each takes a while to set up, which a small mesh would notice.
  const auto add_if_named = [&](std::string_view name, const auto& add, auto& form) -> const CLI::App* {
    return std::ranges::count(words, name) > 0 ? add(app, form) : nullptr;
  };
  const CLI::App* cluster_app = add_if_named("cluster", add_cluster_command, cluster);
  const CLI::App* fit_app = add_if_named("fit", add_fit_command, fit);
  const CLI::App* batch_app = add_if_named("batch", add_batch_command, batch);
  const CLI::App* serve_app =
      names_a_file_serve(app, words) ? nullptr : add_if_named("serve", add_serve_command, serve);
  app.require_subcommand(0, 1);
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    if (cluster_app == nullptr) add_cluster_command(app, cluster);
    if (fit_app == nullptr) add_fit_command(app, fit);
    if (batch_app == nullptr) add_batch_command(app, batch);
    if (serve_app == nullptr) add_serve_command(app, serve);
    return PrintCommand{app.help()};
  } catch (const CLI::CallForVersion&) {
    return PrintCommand{app.version() + '\n'};
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(error.what());
  }
  for (const CLI::App* form : app.get_subcommands())
    if (!app.parse_order().empty())
      throw std::invalid_argument(fmt::format("'{0}' must come first, as in 'trueup {0} {1}'", form->get_name(),
                                              form == batch_app ? "parts -o solids" : "points.csv"));
  if (cluster_app != nullptr && cluster_app->parsed()) return cluster;
  if (serve_app != nullptr && serve_app->parsed()) return serve;
  if (fit_app != nullptr && fit_app->parsed()) return fit;
  if (batch_app != nullptr && batch_app->parsed()) {
    batch.shaping = shaping_words(*batch_app);
    return batch;
  }
  // Checked here, since CLI11 would demand a required INPUT of subcommands as well.
  if (command.input.empty()) throw std::invalid_argument("no input; name a mesh, as in 'trueup part.stl'");
  return command;
}

}  // namespace trueup::cli
