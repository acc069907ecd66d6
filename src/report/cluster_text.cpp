#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "report/text_parts.hpp"
#include "trueup/cluster.hpp"

namespace trueup {
namespace {

/// In the order of ClusterType.
constexpr std::array<std::string_view, 15> kTypeNames{"free-form", "line",  "circle",     "ellipse",     "parabola",
                                                      "hyperbola", "plane", "sphere",     "cylinder",    "cone",
                                                      "quadric",   "torus", "hyperplane", "hypersphere", "algebraic"};
static_assert(kTypeNames.size() == static_cast<size_t>(ClusterType::algebraic) + 1);

/// The summary stays within a screen.
constexpr size_t kMostClustersListed = 10;
constexpr size_t kMostNamesListed = 4;

std::string count_by_type(const Clustering& clustering) {
  std::map<ClusterType, int> counts;
  for (const Cluster& cluster : clustering.clusters) ++counts[cluster.type];
  std::string text;
  for (const auto& [type, count] : counts)
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", to_string(type), count);
  return text;
}

std::string names_of(const Cluster& cluster, std::span<const Patch> patches) {
  std::string text;
  for (size_t i = 0; i < std::min(cluster.patches.size(), kMostNamesListed); ++i)
    text += (i > 0 ? ", " : "") + patches[cluster.patches[i]].name;
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, '?');
  return cluster.patches.size() > kMostNamesListed ? text + ", ..." : text;
}

}  // namespace

std::string_view to_string(ClusterType type) { return kTypeNames.at(static_cast<size_t>(type)); }

std::string to_text(const Clustering& clustering, std::span<const Patch> patches) {
  std::string text = fmt::format("result     {} in {}\ntypes      {}\n", report::counted(patches.size(), "patch"),
                                 report::counted(clustering.clusters.size(), "cluster"), count_by_type(clustering));
  if (clustering.noise > 0) text += fmt::format("noise      {:.2g}\n", clustering.noise);
  if (const std::string note = report::note_on_missed(patches); !note.empty()) text += report::line("note", note);
  std::vector<const Cluster*> largest;
  largest.reserve(clustering.clusters.size());
  for (const Cluster& cluster : clustering.clusters) largest.push_back(&cluster);
  std::ranges::stable_sort(largest, std::greater(), [](const Cluster* cluster) { return cluster->patches.size(); });
  for (size_t i = 0; i < std::min(largest.size(), kMostClustersListed); ++i) {
    const Cluster& cluster = *largest[i];
    const std::string rms = cluster.degree > 0 ? fmt::format(", rms {:.2g}", cluster.rms) : "";
    text += fmt::format("{:11}{} of {}{}: {}\n", i == 0 ? "largest" : "", to_string(cluster.type),
                        report::counted(cluster.patches.size(), "patch"), rms, names_of(cluster, patches));
  }
  return text;
}

}  // namespace trueup
