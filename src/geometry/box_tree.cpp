#include "geometry/box_tree.hpp"

#include <numeric>
#include <span>

namespace trueup {

bool Box::meets_segment(const Vec3& a, const Vec3& b) const {
  double enter = 0;
  double leave = 1;
  for (int axis = 0; axis < 3; ++axis) {
    if (std::max(a[axis], b[axis]) < low[axis] || std::min(a[axis], b[axis]) > high[axis]) return false;
    const double run = b[axis] - a[axis];
    if (run == 0) continue;
    const double at_low = (low[axis] - a[axis]) / run;
    const double at_high = (high[axis] - a[axis]) / run;
    enter = std::max(enter, std::min(at_low, at_high));
    leave = std::min(leave, std::max(at_low, at_high));
  }
  return enter <= leave;
}

BoxTree::BoxTree(const std::vector<Box>& boxes) {
  if (boxes.empty()) return;
  std::vector<int> items(boxes.size());
  std::iota(items.begin(), items.end(), 0);
  nodes_.reserve(2 * boxes.size());
  std::vector<std::span<int>> pending{items};
  while (!pending.empty()) {
    const std::span<int> range = pending.back();
    pending.pop_back();
    Box box;
    for (const int item : range) box.add(boxes[item]);
    nodes_.push_back({box, static_cast<int>(range.size()), range[0]});
    if (range.size() == 1) continue;

    const Vec3 extent = box.high - box.low;
    const int wider = extent.x >= extent.y ? 0 : 1;
    const int axis = extent[wider] >= extent.z ? wider : 2;
    const auto half = std::ssize(range) / 2;
    std::nth_element(range.begin(), range.begin() + half, range.end(), [&](int a, int b) {
      return boxes[a].low[axis] + boxes[a].high[axis] < boxes[b].low[axis] + boxes[b].high[axis];
    });
    pending.push_back(range.subspan(half));
    pending.push_back(range.first(half));
  }
}

}  // namespace trueup
