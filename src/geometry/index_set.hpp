#pragma once

#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

namespace trueup {

/// Stirs more bits into a hash.
constexpr std::uint64_t mixed(std::uint64_t hash, std::uint64_t more) {
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  hash ^= more;
  hash = (hash ^ (hash >> 32U)) * kGoldenRatio;
  return hash ^ (hash >> 32U);
}

struct ByNumber {
  static std::uint64_t hash(int index) { return mixed(0, index); }
  static bool are_alike(int a, int b) { return a == b; }
};

/// A set of indices that only grows, in which `Likeness` says which count as one. Open addressing, at most half full:
/// no allocation for each member.
template <class Likeness = ByNumber>
class IndexSet {
 public:
  explicit IndexSet(size_t expected = kUsualCount, Likeness likeness = {})
      : likeness_(likeness), slots_(std::bit_ceil(2 * expected + 2), kEmpty) {}

  void prefetch(std::uint64_t hash) const { __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]); }

  /// The member that is like this index, which becomes one if there is none.
  int first_like(int index, std::uint64_t hash) {
    if (2 * count_ >= slots_.size()) grow();
    int& found = slot(index, hash);
    if (found == kEmpty) {
      found = index;
      ++count_;
    }
    return found;
  }

  /// False if it had one like it already.
  bool insert(int index) {
    const size_t before = count_;
    first_like(index, likeness_.hash(index));
    return count_ > before;
  }

 private:
  static constexpr int kEmpty = -1;
  static constexpr size_t kUsualCount = 30;

  int& slot(int index, std::uint64_t hash) {
    const size_t mask = slots_.size() - 1;
    size_t i = hash & mask;
    while (slots_[i] != kEmpty && !likeness_.are_alike(slots_[i], index)) i = (i + 1) & mask;
    return slots_[i];
  }

  void grow() {
    for (const int index : std::exchange(slots_, std::vector<int>(2 * slots_.size(), kEmpty)))
      if (index != kEmpty) slot(index, likeness_.hash(index)) = index;
  }

  Likeness likeness_;
  std::vector<int> slots_;
  size_t count_ = 0;
};

}  // namespace trueup
