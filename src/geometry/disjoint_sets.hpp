#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace trueup {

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
    if (a != b) parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

  /// Each parent comes before its children, so doing this to members in rising order puts each below its root.
  void shorten(int member) { parent_[member] = parent_[parent_[member]]; }

  /// As `find`, but it changes nothing, so threads may share it.
  int root_of(int member) const {
    while (parent_[member] != member) member = parent_[member];
    return member;
  }

  /// By member.
  std::vector<int> least_members() && {
    for (int member = 0; member < std::ssize(parent_); ++member) shorten(member);
    return std::move(parent_);
  }

 private:
  std::vector<int> parent_;
};

}  // namespace trueup
