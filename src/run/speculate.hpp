#pragma once

#include <optional>
#include <vector>

#include "run/parallel.hpp"

namespace trueup {

/// Does `if (is_due(i)) commit(i, propose(i))` for each index in order. The proposals are made ahead on all threads,
/// and made again if `is_stale(i, since)`: if one of the commits from index `since` on has changed what that proposal
/// reads. So the result is that of a plain loop. An index that is not due must not become so again.
template <class IsDue, class Propose, class IsStale, class Commit>
void speculate(int count, const IsDue& is_due, const Propose& propose, const IsStale& is_stale, const Commit& commit) {
  constexpr size_t kMostAheadPerThread = 8;
  const size_t most = threads_in_use() > 1 ? kMostAheadPerThread * threads_in_use() : 1;
  std::vector<int> window;
  std::vector<std::optional<decltype(propose(0))>> plans;
  size_t ahead = 1;
  for (int next = 0; next < count;) {
    window.clear();
    for (; next < count && window.size() < ahead; ++next)
      if (is_due(next)) window.push_back(next);
    plans.resize(window.size());
    parallel_for(static_cast<int>(window.size()), [&](int k) { plans[k] = propose(window[k]); });
    size_t wasted = 0;
    for (size_t k = 0; k < window.size(); ++k) {
      const int i = window[k];
      const bool is_kept = is_due(i) && !is_stale(i, window[0]);
      if (is_due(i)) commit(i, is_kept ? std::move(*plans[k]) : propose(i));
      wasted += is_kept ? 0 : 1;
    }
    // It looks as far ahead as pays.
    ahead = 3 * wasted > window.size() ? std::max<size_t>(1, ahead / 2) : std::min(most, 2 * ahead);
  }
}

}  // namespace trueup
