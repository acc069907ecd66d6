#include "run/parallel.hpp"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

namespace trueup {

void parallel_for(int count, const std::function<void(int)>& work) {
  if (count == 1) return work(0);
  tbb::parallel_for(0, count, work);
}

int threads_in_use() { return tbb::this_task_arena::max_concurrency(); }

void with_threads(int threads, const std::function<void()>& work) {
  const int cores = tbb::info::default_concurrency();
  tbb::task_arena(threads > 0 ? std::min(threads, cores) : cores).execute(work);
}

}  // namespace trueup
