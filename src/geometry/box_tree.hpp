#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup {

/// An axis-aligned box, empty at first.
struct Box {
  static constexpr double kFar = std::numeric_limits<double>::max();
  Vec3 low{kFar, kFar, kFar};
  Vec3 high{-kFar, -kFar, -kFar};

  void add(const Vec3& p) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y), std::max(high.z, p.z)};
  }
  void add(const Box& other) {
    low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y), std::min(low.z, other.low.z)};
    high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y), std::max(high.z, other.high.z)};
  }
  Box grown(double margin) const { return {low - Vec3{margin, margin, margin}, high + Vec3{margin, margin, margin}}; }
  double diagonal() const { return low.x > high.x ? 0 : norm(high - low); }
  bool contains(const Vec3& p) const {
    return low.x <= p.x && p.x <= high.x && low.y <= p.y && p.y <= high.y && low.z <= p.z && p.z <= high.z;
  }
  bool contains(const Box& other) const { return contains(other.low) && contains(other.high); }
  bool meets(const Box& other) const {
    return low.x <= other.high.x && other.low.x <= high.x && low.y <= other.high.y && other.low.y <= high.y &&
           low.z <= other.high.z && other.low.z <= high.z;
  }
  bool meets_segment(const Vec3& a, const Vec3& b) const;
};

/// A bounding volume hierarchy over numbered boxes.
class BoxTree {
 public:
  explicit BoxTree(const std::vector<Box>& boxes);

  /// Calls `visit` with the number of each box that passes `test`, which must also pass every box around such a one.
  template <class Test, class Visit>
  void search(const Test& test, const Visit& visit) const {
    for (size_t i = 0; i < nodes_.size();) {
      const Node& node = nodes_[i];
      const bool passes = test(node.box);
      if (passes && node.leaves == 1) visit(node.item);
      i += passes ? 1 : 2 * node.leaves - 1;
    }
  }

 private:
  struct Node {
    Box box;
    int leaves = 0;
    int item = 0;
  };
  std::vector<Node> nodes_;  ///< In depth-first order.
};

}  // namespace trueup
