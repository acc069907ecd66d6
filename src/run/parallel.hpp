#pragma once

#include <algorithm>
#include <functional>

namespace trueup {

/// Calls `work` for each index below `count`, on the threads in use. Calls must not depend on each other.
void parallel_for(int count, const std::function<void(int)>& work);

/// The same for many cheap calls, which it makes in runs.
template <class Work>
void parallel_each(int count, const Work& work) {
  constexpr int kRuns = 16;
  constexpr int kShortest = 128;
  constexpr int kLongest = 4096;
  const int length = std::clamp(count / kRuns, kShortest, kLongest);
  parallel_for((count + length - 1) / length, [&](int run) {
    for (int i = run * length, end = std::min(count, i + length); i < end; ++i) work(i);
  });
}

/// Does some jobs that do not depend on each other.
inline void parallel_do(std::initializer_list<std::function<void()>> jobs) {
  parallel_for(static_cast<int>(jobs.size()), [&](int job) { std::data(jobs)[job](); });
}

int threads_in_use();

/// Runs `work` with at most `threads` threads, or with all that are in use for 0. They end with it.
void with_threads(int threads, const std::function<void()>& work);

}  // namespace trueup
