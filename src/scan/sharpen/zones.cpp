#include "scan/sharpen/zones.hpp"

namespace trueup::scan {

Zones::Zones(const Collapsible& collapsible, int original)
    : collapsible_(collapsible), zone_of_(collapsible.mesh().vertices.size(), kNone) {
  // A vertex was added between older ones, so a neighbour that has its place already is seldom lacking.
  std::vector<int> hosts(collapsible.mesh().vertices.size(), original);
  std::iota(hosts.begin(), hosts.begin() + original, 0);
  std::vector<std::pair<int, int>> added;
  std::vector<int> spokes;
  for (int v = original; v < collapsible.mesh().vertex_count(); ++v) {
    if (collapsible.is_cap(v)) continue;
    collapsible.spokes(v, spokes);
    for (const int h : spokes) hosts[v] = std::min(hosts[v], hosts[collapsible.mesh().to(h)]);
    added.emplace_back(hosts[v], v);
  }
  std::ranges::sort(added);
  left_.reserve(original + added.size());
  int next = 0;
  for (const auto& [host, v] : added) {
    for (; next < std::min(host + 1, original); ++next) left_.push_back(next);
    left_.push_back(v);
  }
  for (; next < original; ++next) left_.push_back(next);
}

std::vector<int> Zones::divide(int round) {
  constexpr int kSmallestZone = 2048;
  constexpr int kMostZones = 16;
  const auto count = static_cast<std::int64_t>(left_.size());
  const auto zones = std::min<std::int64_t>(count / kSmallestZone, kMostZones);
  std::vector<int> starts{0};
  for (std::int64_t half = round == 0 ? 2 : 1; zones > 1 && round + 1 < kRounds && half < 2 * zones; half += 2)
    starts.push_back(static_cast<int>(count * half / (2 * zones)));
  starts.push_back(static_cast<int>(count));
  if (starts.size() > 2)
    parallel_for(static_cast<int>(starts.size()) - 1, [&](int zone) {
      for (int place = starts[zone]; place < starts[zone + 1]; ++place)
        zone_of_[left_[place]] = static_cast<std::int8_t>(zone);
    });
  return starts;
}

}  // namespace trueup::scan
