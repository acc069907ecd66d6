#include "cluster_command.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <stdexcept>

#include "trueup/error.hpp"
#include "trueup/output.hpp"

namespace trueup::cli {
namespace {

bool is_kept(const std::filesystem::path& path) { return !path.empty() && !same_file(path, "/dev/null"); }

void check_outputs(const ClusterCommand& command) {
  for (const auto& [option, path] : {std::pair("--json", command.json), std::pair("--svg", command.svg)}) {
    if (is_kept(path) && same_file(path, command.input))
      throw std::invalid_argument(fmt::format("{}: is the input; give {} another name", path.string(), option));
    if (!path.empty()) check_writable(path);
  }
  if (is_kept(command.json) && is_kept(command.svg) && same_file(command.json, command.svg)) {
    throw std::invalid_argument(
        fmt::format("{}: both --json and --svg would write it; give each its own file", command.svg.string()));
  }
}

Clustering cluster(const ClusterCommand& command, std::span<const Patch> patches) {
  ClusterOptions options = command.options;
  options.record_merges = !command.svg.empty();
  try {
    return cluster_patches(patches, options);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", command.input.string(), error.what()));
  }
}

void print_summary(std::string text, std::span<const Output> outputs) {
  bool stdout_is_taken = false;
  for (const Output& output : outputs) {
    text += fmt::format("wrote      {}\n", output.path.string());
    stdout_is_taken |= is_kept(output.path) && same_file(output.path, "/dev/stdout");
  }
  std::fputs(text.c_str(), stdout_is_taken ? stderr : stdout);
}

}  // namespace

ExitStatus run(const ClusterCommand& command) {
  check_outputs(command);
  const std::vector<Patch> patches = read_patches(command.input);
  const Clustering clustering = cluster(command, patches);

  std::vector<Output> outputs;
  if (!command.json.empty()) outputs.push_back({command.json, to_json(clustering, patches)});
  if (!command.svg.empty()) outputs.push_back({command.svg, to_svg(clustering, patches)});
  write_outputs(outputs);
  if (!command.quiet) print_summary(to_text(clustering, patches), outputs);

  const int found = static_cast<int>(clustering.clusters.size());
  if (const auto asked = command.options.clusters; asked && *asked != found) {
    std::fprintf(stderr, "trueup: %s: %d clusters, not %d: %s\n", command.input.c_str(), found, *asked,
                 found < *asked ? "there are no more patches" : "different degrees and free-form patches stay apart");
  }
  return ExitStatus::done;
}

}  // namespace trueup::cli
