#include "run/parallel.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <numeric>
#include <random>
#include <stdexcept>
#include <thread>

#include "exchange/helper_process.hpp"
#include "run/parallel_sort.hpp"
#include "run/thread.hpp"

namespace trueup {
namespace {

int sum_of_nested_loops(int count) {
  std::atomic<int> sum = 0;
  parallel_for(count, [&](int i) { parallel_for(i, [&](int j) { sum += j + 1; }); });
  return sum;
}

TEST(Parallel, CallsEachIndexOnce) {
  for (const int count : {0, 1, 2, 255, 100'003}) {
    std::vector<int> calls(count);
    with_threads(0, [&] { parallel_for(count, [&](int i) { ++calls[i]; }); });
    EXPECT_EQ(std::ranges::count(calls, 1), count);
  }
}

TEST(Parallel, RunsLoopsWithinLoops) {
  with_threads(0, [] {
    for (int round = 0; round < 200; ++round) ASSERT_EQ(sum_of_nested_loops(20), 19 * 20 * 21 / 6);
  });
}

TEST(Parallel, WakesAThreadThatHasGoneToSleep) {
  if (count_cores() < 2) GTEST_SKIP();
  std::atomic<int> arrived = 0;
  std::atomic<int> met = 0;
  with_threads(2, [&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    parallel_for(2, [&](int /*i*/) {
      ++arrived;
      for (int wait = 0; wait < 20'000 && arrived < 2; ++wait)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      met += arrived == 2 ? 1 : 0;
    });
  });
  EXPECT_EQ(met, 2);
}

TEST(Parallel, PassesAnErrorOnAndWorksAfterIt) {
  with_threads(0, [] {
    const auto fail_late = [](int i) {
      if (i % 100 == 99) throw std::runtime_error("late");
    };
    EXPECT_THROW(parallel_for(10, [&](int /*i*/) { parallel_for(1000, fail_late); }), std::runtime_error);
    EXPECT_EQ(sum_of_nested_loops(4), 10);
  });
}

TEST(Parallel, KeepsALimitInNestedWork) {
  with_threads(1, [] { with_threads(0, [] { EXPECT_EQ(threads_in_use(), 1); }); });
  EXPECT_EQ(threads_in_use(), count_cores());
}

TEST(Parallel, ServesTwoCallersAtOnce) {
  std::array<int, 2> sums{};
  {
    const std::jthread other([&] { with_threads(0, [&] { sums[0] = sum_of_nested_loops(300); }); });
    with_threads(0, [&] { sums[1] = sum_of_nested_loops(300); });
  }
  EXPECT_EQ(sums, (std::array{299 * 300 * 301 / 6, 299 * 300 * 301 / 6}));
}

TEST(Parallel, WorksInAForkedProcess) {
  with_threads(0, [] {
    parallel_for(8, [](int /*i*/) {
      EXPECT_EQ(run_in_helper([] { return std::to_string(sum_of_nested_loops(4)); }, 60), "10");
    });
  });
}

TEST(Parallel, StartsNoThreadsInAForkedProcess) {
  for (const int threads : {1, 0})
    with_threads(threads, [] { EXPECT_EQ(run_in_helper([] { return std::to_string(threads_in_use()); }, 60), "1"); });
}

TEST(ParallelSort, SortsMixedRisingAndEqualItems) {
  std::minstd_rand random(1);
  std::vector<std::vector<int>> lists(4, std::vector<int>(50'000));
  std::ranges::generate(lists[0], [&] { return static_cast<int>(random()); });
  std::ranges::generate(lists[1], [&] { return static_cast<int>(random() % 3); });
  std::iota(lists[2].begin(), lists[2].end(), 0);
  for (std::vector<int>& list : lists) {
    std::vector<int> sorted = list;
    std::ranges::sort(sorted);
    with_threads(0, [&] { parallel_sort(std::span(list)); });
    EXPECT_EQ(list, sorted);
  }
}

}  // namespace
}  // namespace trueup
