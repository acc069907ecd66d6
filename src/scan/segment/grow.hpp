#pragma once

#include <utility>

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
  size_t next = 0;
  bool typed = false;
  for (int round = 0; round < kMostRounds; ++round) {
    const size_t before = members.size();
    for (const int i : std::exchange(refused, {})) (admits(i, fit.surface) ? members : refused).push_back(i);
    for (; next < members.size() && members.size() < 3 * before; ++next)
      for (const int j : regions.samples.around(members[next]))
        if (walker.mark(j)) (admits(j, fit.surface) ? members : refused).push_back(j);
    const bool settled = static_cast<double>(members.size()) <= kSettled * static_cast<double>(before);
    if (settled && typed) break;
    const Fitter fitter = regions.fitter(members, kFitted);
    typed = settled || count_of(members) < kFitted / 2;
    if (!typed) fit = fitter.refined(fit.surface);
    if (typed || !(fit.cost < kStrained)) fit = fitter.simplest(hints, fit.surface);
  }
  return grown;
}

/// Finds the faces that are wide enough for their normals to be clear, the flattest first. Each stops short of its
/// edges.
void grow_wide_faces(Regions& regions);

}  // namespace trueup::scan
