#include "intent/clusters.hpp"

#include <map>
#include <utility>

namespace trueup::intent {
namespace {

/// Shares of the uncertainty, by level; the last level takes in the near misses.
constexpr std::array kLevels{0.25, 1.0, 1.0};

struct Cluster {
  Feature leader;
  Group group;
};

double gap_between(const Vec3& a, const Vec3& b, bool directions) {
  return directions ? std::min(norm(a - b), norm(a + b)) : norm(a - b);
}

/// For each cluster, the nearest better known one that it is within reach of and that joins no other; or kNone.
std::vector<int> find_leaders(std::span<const Cluster> clusters, double share, bool with_misses, bool directions) {
  std::multimap<double, int> leaders;
  std::vector<int> joins(clusters.size(), kNone);
  for (int i = 0; i < count_of(clusters); ++i) {
    const Feature& own = clusters[i].leader;
    const double key = directions ? std::abs(dot(own.value, kAskew)) : dot(own.value, kAskew);
    const double near = with_misses ? own.near : 0;
    const double window = std::max(2 * share * own.uncertainty, near);
    double nearest = INFINITY;
    for (auto it = leaders.lower_bound(key - window); it != leaders.end() && it->first <= key + window; ++it) {
      const Feature& other = clusters[it->second].leader;
      const double gap = gap_between(own.value, other.value, directions);
      if (gap < nearest && gap <= std::max(share * (own.uncertainty + other.uncertainty), near)) {
        nearest = gap;
        joins[i] = it->second;
      }
    }
    if (joins[i] == kNone) leaders.emplace(key, i);
  }
  return joins;
}

void average_in(Feature& mean, const Feature& more) {
  const double share = square(mean.uncertainty) / (square(mean.uncertainty) + square(more.uncertainty));
  mean.value = mix(mean.value, more.value, share);
  mean.uncertainty *= std::sqrt(1 - share);
}

}  // namespace

std::vector<Group> propose_clusters(std::vector<Feature> features, const Likeness& likeness, Proposals& proposals) {
  std::ranges::stable_sort(features, {}, &Feature::uncertainty);
  std::vector<Cluster> clusters;
  clusters.reserve(features.size());
  for (const Feature& feature : features) clusters.push_back({feature, {{feature.id}}});

  for (size_t level = 0; level < kLevels.size(); ++level) {
    const bool misses = level + 1 == kLevels.size();
    const std::vector<int> joins = find_leaders(clusters, kLevels[level], misses, likeness.of_directions);
    std::vector<int> parent_of(clusters.size(), kNone);
    for (int i = 0; i < count_of(clusters); ++i) {
      if (joins[i] == kNone) continue;
      Cluster& leader = clusters[joins[i]];
      Cluster& member = clusters[i];
      Link link = likeness.link(leader.leader.id, member.leader.id);
      link.gap =
          likeness.length_per_gap * gap_between(leader.leader.value, member.leader.value, likeness.of_directions);
      link.hopeless = misses;
      if (!misses && likeness.averages) average_in(leader.leader, member.leader);
      if (!misses) std::ranges::copy(std::exchange(member.group.ids, {}), std::back_inserter(leader.group.ids));
      if (link.constraint.empty()) continue;
      int& parent = parent_of[joins[i]];
      if (parent == kNone) {
        parent = count_of(proposals);
        proposals.push_back({.type = likeness.type, .bond = likeness.bond});
        if (leader.group.regularity != kNone) proposals[parent].needs.push_back(leader.group.regularity);
        if (!misses) leader.group.regularity = parent;
      }
      // One stray child must not cost the others their link.
      if (member.group.regularity != kNone && !misses) proposals[parent].after.push_back(member.group.regularity);
      proposals[parent].links.push_back(std::move(link));
    }
    std::erase_if(clusters, [](const Cluster& cluster) { return cluster.group.ids.empty(); });
    std::ranges::stable_sort(clusters, {}, [](const Cluster& cluster) { return cluster.leader.uncertainty; });
  }
  std::vector<Group> groups;
  groups.reserve(clusters.size());
  for (Cluster& cluster : clusters) groups.push_back(std::move(cluster.group));
  return groups;
}

}  // namespace trueup::intent
