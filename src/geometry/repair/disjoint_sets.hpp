#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace trueup::repair {

/// Union-find. The least member names each set, so the order of joining does not matter.
class DisjointSets {
 public:
  explicit DisjointSets(size_t size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

  int find(int member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  /// False if the two were in one set already.
  bool join(int a, int b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

  /// By member. Each parent comes before its children, so one pass is enough.
  std::vector<int> least_members() && {
    for (int& parent : parent_) parent = parent_[parent];
    return std::move(parent_);
  }

 private:
  std::vector<int> parent_;
};

}  // namespace trueup::repair
