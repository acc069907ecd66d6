#include "trueup/cluster.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "implicit/agglomerate.hpp"
#include "implicit/describe.hpp"
#include "implicit/hierarchy.hpp"
#include "implicit/noise.hpp"
#include "implicit/strays.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace implicit {
namespace {

void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

void check(const ClusterOptions& options) {
  require(options.max_degree >= 1, "the highest degree must be 1 or more");
  require(options.tolerance.value_or(1) > 0 && std::isfinite(options.tolerance.value_or(1)),
          "the tolerance must be a length above 0");
  require(options.clusters.value_or(1) >= 1, "the number of clusters must be 1 or more");
  require(options.lambda >= 0 && std::isfinite(options.lambda), "lambda must not be negative");
  require(options.threads >= 0, "the number of threads must not be negative");
  const std::array stops{options.tolerance.has_value(), options.clusters.has_value(),
                         options.stop != ClusterStop::automatic};
  require(std::ranges::count(stops, true) <= 1, "give only one of a tolerance, a number of clusters and a stop");
}

Hierarchy merge(const Scene& scene, const ClusterOptions& options, const Accuracy& accuracy) {
  if (options.form == ClusterForm::paper || options.clusters || options.stop != ClusterStop::automatic)
    return cut_hierarchy(scene, options, accuracy);
  Hierarchy result{agglomerate(scene, accuracy, single_groups(scene, accuracy))};
  if (options.record_merges) result.refused = refused_errors(scene, result.groups);
  return result;
}

MergeErrors merge_errors(const Hierarchy& result) {
  MergeErrors errors{{}, result.refused};
  for (const Group& group : result.groups)
    errors.accepted.insert(errors.accepted.end(), group.errors.begin(), group.errors.end());
  std::ranges::sort(errors.accepted);
  std::ranges::sort(errors.refused);
  return errors;
}

Accuracy accuracy_of(const Scene& scene, const ClusterOptions& options) {
  if (options.tolerance) return {options.tolerance};
  return {{}, estimate_noise(scene), printed_digits(scene)};
}

Clustering cluster(std::span<const Patch> patches, const ClusterOptions& options) {
  Scene scene = scene_of(patches, options.max_degree);
  const Accuracy accuracy = accuracy_of(scene, options);
  const std::vector<Patch> cleaned =
      options.form == ClusterForm::length ? without_strays(scene, accuracy) : std::vector<Patch>();
  if (!cleaned.empty()) scene = scene_of(cleaned, options.max_degree);
  const Hierarchy result = merge(scene, options, accuracy);

  Clustering clustering{std::vector<Cluster>(result.groups.size()), accuracy.noise};
  parallel_for(static_cast<int>(result.groups.size()),
               [&](int i) { clustering.clusters[i] = describe(scene, result.groups[i]); });
  std::ranges::sort(clustering.clusters, {}, [](const Cluster& found) { return found.patches.front(); });
  if (options.record_merges) clustering.merges = merge_errors(result);
  return clustering;
}

}  // namespace
}  // namespace implicit

Clustering cluster_patches(std::span<const Patch> patches, const ClusterOptions& options) {
  implicit::check(options);
  if (patches.empty()) return {};
  if (options.threads == 0) return implicit::cluster(patches, options);
  Clustering clustering;
  with_threads(options.threads, [&] { clustering = implicit::cluster(patches, options); });
  return clustering;
}

}  // namespace trueup
