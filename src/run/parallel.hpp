#pragma once

#include <algorithm>
#include <functional>

namespace trueup {

/// Calls `work` for each index below `count`, on the threads in use. Calls must not depend on each other.
void parallel_for(int count, const std::function<void(int)>& work);

/// The same for many cheap calls, which it makes in runs.
template <class Work>
void parallel_each(int count, const Work& work) {
  constexpr int kRun = 4096;
  parallel_for((count + kRun - 1) / kRun, [&](int run) {
    for (int i = run * kRun, end = std::min(count, i + kRun); i < end; ++i) work(i);
  });
}

/// Does some jobs that do not depend on each other.
inline void parallel_do(std::initializer_list<std::function<void()>> jobs) {
  parallel_for(static_cast<int>(jobs.size()), [&](int job) { std::data(jobs)[job](); });
}

int threads_in_use();

/// Runs `work` with at most `threads` threads, or with all cores for 0.
void with_threads(int threads, const std::function<void()>& work);

}  // namespace trueup
