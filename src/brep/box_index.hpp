#pragma once

#include <cmath>
#include <vector>

#include "geometry/box_tree.hpp"

namespace trueup::brep {

/// Numbered boxes, a few of which may change at little cost.
class BoxIndex {
 public:
  const Box& operator[](int number) const { return boxes_[number]; }

  /// An empty box takes the number out.
  void set(int number, const Box& box) {
    if (number >= static_cast<int>(boxes_.size())) {
      boxes_.resize(number + 1);
      is_moved_.resize(number + 1);
    }
    boxes_[number] = box;
    if (!is_moved_[number]) moved_.push_back(number);
    is_moved_[number] = true;
  }

  /// Call it after a round of changes.
  void settle() {
    constexpr size_t kFew = 16;
    if (moved_.size() <= kFew + static_cast<size_t>(2 * std::sqrt(boxes_.size()))) return;
    std::vector<Box> filled;
    numbers_.clear();
    for (size_t i = 0; i < boxes_.size(); ++i)
      if (boxes_[i].meets(boxes_[i])) {
        filled.push_back(boxes_[i]);
        numbers_.push_back(static_cast<int>(i));
      }
    tree_ = BoxTree(filled);
    moved_.clear();
    is_moved_.assign(boxes_.size(), false);
  }

  /// As BoxTree::search.
  template <class Test, class Visit>
  void search(const Test& test, const Visit& visit) const {
    tree_.search(test, [&](int item) {
      if (!is_moved_[numbers_[item]]) visit(numbers_[item]);
    });
    for (const int number : moved_)
      if (test(boxes_[number])) visit(number);
  }

 private:
  std::vector<Box> boxes_;
  BoxTree tree_{{}};
  std::vector<int> numbers_;  ///< By the tree's item.
  std::vector<int> moved_;    ///< Since the tree was made.
  std::vector<bool> is_moved_;
};

}  // namespace trueup::brep
