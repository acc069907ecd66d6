#include "run/speculate.hpp"

#include <gtest/gtest.h>

namespace trueup {
namespace {

/// The sieve of Eratosthenes, in which each prime also notes how many came before it.
std::vector<std::pair<int, int>> primes_on(int threads) {
  constexpr int kCount = 3000;
  std::vector<char> struck(kCount);
  std::vector<std::pair<int, int>> primes;
  with_threads(threads, [&] {
    speculate(
        kCount, [&](int i) { return i > 1 && struck[i] == 0; },
        [&](int /*i*/) { return static_cast<int>(primes.size()); },
        [&](int /*i*/, int since) { return !primes.empty() && primes.back().first >= since; },
        [&](int i, int before) {
          primes.emplace_back(i, before);
          for (int multiple = 2 * i; multiple < kCount; multiple += i) struck[multiple] = 1;
        });
  });
  return primes;
}

TEST(Speculate, GivesWhatAPlainLoopWould) {
  const auto primes = primes_on(2);
  ASSERT_EQ(primes.size(), 430U);
  for (int k = 0; k < std::ssize(primes); ++k) EXPECT_EQ(primes[k].second, k);
  EXPECT_EQ(primes, primes_on(1));
}

}  // namespace
}  // namespace trueup
