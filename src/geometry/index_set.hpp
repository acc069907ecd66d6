#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace trueup {

/// A set of indices that only grows. Open addressing, at most half full: no allocation for each member.
class IndexSet {
 public:
  /// False if it was a member already.
  bool insert(int index) {
    if (2 * count_ >= slots_.size()) grow();
    const bool is_new = std::exchange(slot(index), index) == kEmpty;
    count_ += is_new ? 1 : 0;
    return is_new;
  }

 private:
  static constexpr int kEmpty = -1;
  static constexpr size_t kFirstSize = 64;

  int& slot(int index) {
    constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
    const size_t mask = slots_.size() - 1;
    size_t i = (static_cast<std::uint64_t>(index) * kGoldenRatio >> 32U) & mask;
    while (slots_[i] != kEmpty && slots_[i] != index) i = (i + 1) & mask;
    return slots_[i];
  }

  void grow() {
    for (const int index : std::exchange(slots_, std::vector<int>(2 * slots_.size(), kEmpty)))
      if (index != kEmpty) slot(index) = index;
  }

  std::vector<int> slots_ = std::vector<int>(kFirstSize, kEmpty);
  size_t count_ = 0;
};

}  // namespace trueup
