#pragma once

#include <algorithm>
#include <span>

#include "run/parallel.hpp"

namespace trueup {

/// Sorts in place, on the threads in use.
template <class T>
void parallel_sort(std::span<T> items) {
  constexpr size_t kWorthSharing = 2048;
  if (items.size() < kWorthSharing || threads_in_use() == 1) return std::sort(items.begin(), items.end());
  constexpr size_t kLooks = 63;
  const size_t stride = items.size() / kLooks;
  for (size_t i = 0; i < kLooks; ++i) std::swap(items[i], items[i * stride]);
  std::ranges::nth_element(items.first(kLooks), items.begin() + kLooks / 2);
  const T pivot = items[kLooks / 2];
  const size_t high = std::ranges::partition(items, [&](const T& item) { return item < pivot; }).size();
  // Equal items, or bad luck, may leave nearly all on one side.
  if (std::min(high, items.size() - high) < stride) return std::sort(items.begin(), items.end());
  parallel_do({[&] { parallel_sort(items.first(items.size() - high)); }, [&] { parallel_sort(items.last(high)); }});
}

}  // namespace trueup
