#pragma once

#include <functional>

namespace trueup {

/// Calls `work` for each index below `count`, on the threads in use. Calls must not depend on each other.
void parallel_for(int count, const std::function<void(int)>& work);

/// Runs `work` with at most `threads` threads, or with all cores for 0.
void with_threads(int threads, const std::function<void()>& work);

}  // namespace trueup
