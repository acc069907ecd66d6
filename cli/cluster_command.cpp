#include "cluster_command.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "outputs.hpp"
#include "trueup/error.hpp"

namespace trueup::cli {
namespace {

Clustering cluster(const ClusterCommand& command, std::span<const Patch> patches) {
  ClusterOptions options = command.options;
  options.record_merges = !command.svg.empty();
  try {
    return cluster_patches(patches, options);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", command.input.string(), error.what()));
  }
}

}  // namespace

ExitStatus run(const ClusterCommand& command) {
  check_destinations(std::to_array<Destination>({{"--json", command.json}, {"--svg", command.svg}}),
                     {&command.input, 1});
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
