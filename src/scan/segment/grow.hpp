#pragma once

#include <utility>

#include "geometry/runs.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

struct Grown {
  Fit fit;
  std::vector<int> members;
};

/// Spreads a surface from its first members over the samples that `admits(sample, surface)`. It is fitted again as it
/// grows, and changes its type where another is clearly better.
template <class Admits>
Grown grow(const Regions& regions, Walker& walker, Grown grown, const Hints& hints, const Admits& admits) {
  constexpr int kFitted = 200;
  constexpr int kMostRounds = 24;
  constexpr double kStrained = 1.3;
  constexpr double kSettled = 1.03;
  auto& [fit, members] = grown;
  walker.forget();
  for (const int i : members) walker.mark(i);
  std::vector<int> refused;
  std::vector<char> verdicts;
  const auto sort_out = [&](const std::vector<int>& reached) {
    verdicts.resize(reached.size());
    parallel_each(count_of(reached), [&](int k) { verdicts[k] = admits(reached[k], fit.surface); });
    for (size_t k = 0; k < reached.size(); ++k) (verdicts[k] != 0 ? members : refused).push_back(reached[k]);
  };
  std::vector<int> ring;
  size_t next = 0;
  bool typed = false;
  for (int round = 0; round < kMostRounds; ++round) {
    const size_t before = members.size();
    sort_out(std::exchange(refused, {}));
    while (next < members.size() && members.size() < 3 * before) {
      next += walker.step_from(std::span(members).subspan(next), 3 * before - members.size(), ring);
      sort_out(ring);
    }
    const bool settled = static_cast<double>(members.size()) <= kSettled * static_cast<double>(before);
    if (settled && typed) break;
    const Fitter fitter = regions.fitter(members, kFitted);
    typed = settled || count_of(members) < kFitted / 2;
    if (!typed) fit = fitter.refined(fit.surface);
    if (typed || !(fit.cost < kStrained)) fit = fitter.simplest(hints, fit.surface);
  }
  keep_if(members, [&](int i) { return admits(i, fit.surface); });
  return grown;
}

/// Finds the faces that are wide enough for their normals to be clear, the flattest first. Each stops short of its
/// edges.
void grow_wide_faces(Regions& regions);

}  // namespace trueup::scan
