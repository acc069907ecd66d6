#pragma once

#include <vector>

#include "run/parallel.hpp"

namespace trueup {

/// Does `if (plan = propose(i)) commit(i, plan)` for each index in order, where most propose nothing. The proposals are
/// made ahead on all threads, and made again if `is_stale(i, since)`: if one of the commits from index `since` on has
/// changed what that proposal reads. So the result is that of a plain loop.
template <class Propose, class IsStale, class Commit>
void speculate(int count, const Propose& propose, const IsStale& is_stale, const Commit& commit) {
  constexpr int kAheadPerThread = 4;
  const int ahead = threads_in_use() > 1 ? kAheadPerThread * threads_in_use() : 1;
  for (int first = 0; first < count; first += ahead) {
    std::vector<decltype(propose(0))> plans(std::min(ahead, count - first));
    parallel_for(static_cast<int>(plans.size()), [&](int k) { plans[k] = propose(first + k); });
    for (int i = first; auto& plan : plans) {
      if (is_stale(i, first)) plan = propose(i);
      if (plan) commit(i, *plan);
      ++i;
    }
  }
}

}  // namespace trueup
