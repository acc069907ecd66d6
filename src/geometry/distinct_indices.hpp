#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <vector>

#include "geometry/vector_tools.hpp"

namespace trueup {

/// The indices that `each(visit)` visits, once each and rising. It is called twice. Where the indices lie close
/// together, as the vertices of a patch do, marking them is several times as fast as sorting.
template <class Each>
std::vector<int> distinct_indices(const Each& each) {
  constexpr int kWidestMeanStep = 256;
  constexpr int kBits = 64;
  int low = std::numeric_limits<int>::max();
  int high = 0;
  int count = 0;
  each([&](int index) {
    low = std::min(low, index);
    high = std::max(high, index);
    ++count;
  });
  std::vector<int> indices;
  if (count == 0) return indices;
  if ((high - low) / kWidestMeanStep > count) {
    indices.reserve(count);
    each([&](int index) { indices.push_back(index); });
    sort_unique(indices);
    return indices;
  }
  std::vector<std::uint64_t> marks((high - low) / kBits + 1);
  each([&](int index) {
    const auto place = static_cast<unsigned>(index - low);
    marks[place / kBits] |= std::uint64_t{1} << place % kBits;
  });
  indices.reserve(std::min(count, high - low + 1));
  for (int word = 0; word < count_of(marks); ++word)
    for (std::uint64_t bits = marks[word]; bits != 0; bits &= bits - 1)
      indices.push_back(low + kBits * word + std::countr_zero(bits));
  return indices;
}

}  // namespace trueup
