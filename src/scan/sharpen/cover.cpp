#include "scan/sharpen/cover.hpp"

#include <queue>
#include <utility>

#include "geometry/runs.hpp"
#include "scan/segment/bores.hpp"
#include "scan/segment/compete.hpp"
#include "scan/segment/narrow_faces.hpp"
#include "scan/segment/prune.hpp"
#include "scan/sharpen/borders.hpp"
#include "scan/sharpen/chance.hpp"

namespace trueup::scan {
namespace {

constexpr size_t kFewestMembers = 5;
/// A free-form face has so many samples that are this many spacings from every surface near them.
constexpr int kFewestFree = 12;
constexpr double kFreeDepth = 1;
/// In spacings: what a step away from a region costs, and a normal that is square to its surface's.
constexpr double kStepCost = 0.25;
constexpr double kLeanCost = 0.5;
constexpr double kFlange = 0.4;  // spacings

void claim_free_form(Regions& regions, int measured) {
  const Samples& samples = regions.samples;
  const auto is_free = [&](int i) { return regions.labels[i] == kNone && i < measured; };
  std::vector<char> deep(samples.points.size());
  parallel_each(measured, [&](int i) {
    deep[i] = static_cast<char>(is_free(i) && std::ranges::none_of(regions.about(i), [&](int r) {
                                  return distance_to(*regions.all[r].surface, samples.points[i]) <
                                         kFreeDepth * samples.spacings[i];
                                }));
  });
  const auto is_rim = [&](int i) {
    return is_free(i) && std::ranges::any_of(samples.around(i), [&](int j) { return deep[j]; });
  };
  Walker walker(samples);
  std::vector<bool> seen(samples.points.size());
  for (int i = 0; i < measured; ++i) {
    if (!deep[i] || seen[i]) continue;
    std::vector<int> members = walker.gather(i, samples.points.size(), [&](int j) { return deep[j] || is_rim(j); });
    for (const int j : members) seen[j] = true;
    if (std::ranges::count_if(members, [&](int j) { return deep[j]; }) >= kFewestFree)
      regions.add(std::nullopt, std::move(members));
  }
}

void flood(Regions& regions) {
  const Samples& samples = regions.samples;
  std::priority_queue<std::tuple<double, int, int, int>> queue;
  const auto offer = [&](int i, int label, int steps) {
    double cost = kStepCost * steps + regions.noise.limit() / samples.spacings[i];
    if (const auto& surface = regions.all[label].surface) {
      const auto [distance, normal] = offset_from(*surface, samples.points[i]);
      cost = kStepCost * steps + std::abs(distance) / samples.spacings[i] +
             kLeanCost * (1 - square(dot(normal, samples.normals[i])));
    }
    queue.emplace(std::isnan(cost) ? -INFINITY : -cost, i, label, steps);
  };
  for (const int i : select_indices(samples.count(), [&](int j) { return regions.labels[j] == kNone; }))
    for (const int j : samples.around(i))
      if (regions.labels[j] != kNone) offer(i, regions.labels[j], 1);
  while (!queue.empty()) {
    const auto [cost, i, label, steps] = queue.top();
    queue.pop();
    if (regions.labels[i] != kNone) continue;
    regions.labels[i] = label;
    for (const int j : samples.around(i))
      if (regions.labels[j] == kNone) offer(j, label, steps + 1);
  }
  // A shell on which nothing was found.
  if (std::ranges::count(regions.labels, kNone) > 0) std::ranges::replace(regions.labels, kNone, regions.add({}, {}));
  regions.collect();
}

/// A finger one sample wide would be a sliver of a face. It goes to the region about it, if it lies near that.
void trim_fingers(Regions& regions) {
  const Samples& samples = regions.samples;
  const auto better_label = [&](int i) {
    const auto around = samples.around(i);
    const auto share = [&](int label) {
      return std::ranges::count_if(around, [&](int j) { return regions.labels[j] == label; });
    };
    int best = regions.labels[i];
    if (3 * share(best) > count_of(around)) return best;
    const double near = std::max(regions.noise.limit(), regions.noise.rounding * samples.spacings[i]);
    for (const int j : around)
      if (const int label = regions.labels[j];
          share(label) > share(best) &&
          (!regions.has_surface(label) || distance_to(*regions.all[label].surface, samples.points[i]) < near))
        best = label;
    return best;
  };
  std::vector<int> waiting;
  for (const int i : select_indices(samples.count(), [&](int j) { return better_label(j) != regions.labels[j]; }))
    for (waiting = {i}; !waiting.empty();) {
      const int next = waiting.back();
      waiting.pop_back();
      if (const int label = better_label(next); std::exchange(regions.labels[next], label) != label)
        waiting.insert(waiting.end(), samples.around(next).begin(), samples.around(next).end());
    }
}

/// A free-form region that hardly leaves its neighbours is a crest of the noise, or an edge rounded more than usual.
void drop_shallow_free_form(Regions& regions) {
  const auto neighbours = regions.neighbours();
  for (int r = 0; r < regions.count(); ++r) {
    if (regions.all[r].surface) continue;
    std::vector<int> others;
    for (const auto& [other, links] : neighbours[r])
      if (regions.has_surface(other)) others.push_back(other);
    const auto is_deep = [&](int i) {
      return regions.depth_in_edge(i, others) > kFreeDepth && std::ranges::none_of(others, [&](int other) {
               return distance_to(*regions.all[other].surface, regions.samples.points[i]) < 2 * regions.noise.limit();
             });
    };
    int deep = 0;
    for (auto i = regions.all[r].members.begin(); i != regions.all[r].members.end() && deep < kFewestFree; ++i)
      deep += static_cast<int>(is_deep(*i));
    if (deep < kFewestFree) regions.release(r);
  }
}

/// A free-form face must not take in the rounded edge at its border, since no spline bends so sharply.
void cede_flanges(Regions& regions) {
  constexpr int kRings = 3;
  constexpr double kAlong = 0.94;  // the cosine of 20 degrees
  const Samples& samples = regions.samples;
  for (int ring = 0; ring < kRings; ++ring) {
    const std::vector<int> before = regions.labels;
    for (const Region& region : regions.all)
      for (const int i : region.surface ? std::span<const int>{} : region.members)
        for (const int j : samples.around(i)) {
          if (regions.has_surface(regions.labels[i]) || !regions.has_surface(before[j])) continue;
          const auto [distance, normal] = offset_from(*regions.all[before[j]].surface, samples.points[i]);
          const bool along = std::abs(dot(normal, samples.normals[i])) > kAlong;
          if (std::abs(distance) < (along ? regions.noise.limit() : kFlange * samples.spacings[i]))
            regions.labels[i] = before[j];
        }
  }
}

/// What chance fits covered becomes free-form, and so do the samples about it that lie on no surface.
bool release(Regions& regions, std::span<const int> chance) {
  if (chance.empty()) return false;
  std::vector<int> free;
  for (int r = 0; r < regions.count(); ++r)
    if (!regions.all[r].surface || std::ranges::count(chance, r) > 0)
      std::ranges::copy(regions.all[r].members, std::back_inserter(free));
  const int label = regions.add(std::nullopt, free);
  for (const int i : free)
    for (const int j : regions.samples.around(i))
      if (regions.cost(j) >= kUnexplained) regions.labels[j] = label;
  split_pieces(regions, kFewestMembers);
  drop_shallow_free_form(regions);
  return true;
}

}  // namespace

void fill_in(Regions& regions) {
  flood(regions);
  trim_fingers(regions);
  split_pieces(regions, kFewestMembers);
  flood(regions);
}

bool keep_bores_and_crisp_faces(Regions& regions) {
  if (!release(regions, find_all_but_bores_and_crisp_faces(regions))) return false;
  fill_in(regions);
  cede_flanges(regions);
  fill_in(regions);
  return true;
}

void cover_mesh(Regions& regions, int measured, const Precision& precision) {
  constexpr int kMostRounds = 3;
  split_pieces(regions, kFewestMembers);
  claim_free_form(regions, measured);
  fill_in(regions);
  if (regions.noise.rounding > 0 && claim_tight_bores(regions)) fill_in(regions);
  if (release(regions, find_chance_fits(regions, precision))) fill_in(regions);
  if (std::ranges::any_of(regions.all, [](const Region& region) { return !region.surface; })) {
    cede_flanges(regions);
    fill_in(regions);
  }
  for (int round = 0; round < kMostRounds && mend_borders(regions, precision); ++round) fill_in(regions);
}

}  // namespace trueup::scan
