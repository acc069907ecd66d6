#include "implicit/box_index.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace trueup::implicit {
namespace {

/// About a second's worth of comparisons, and what each search gets however many there are.
constexpr size_t kComparisons = 4'000'000;
constexpr size_t kLeastLimit = 64;

bool overlap(const Cube& a, const Cube& b) {
  for (int k = 0; k < 3; ++k)
    if (std::abs(a.middle[k] - b.middle[k]) > a.reach + b.reach) return false;
  return true;
}

}  // namespace

size_t search_limit(size_t count) { return std::max(kLeastLimit, kComparisons / std::max<size_t>(count, 1)); }

bool BoxIndex::Box::meets(const Cube& cube) const {
  for (int k = 0; k < 3; ++k)
    if (cube.middle[k] + cube.reach < low[k] || cube.middle[k] - cube.reach > high[k]) return false;
  return low[0] <= high[0];
}

void BoxIndex::Box::add(const Cube& cube) {
  if (low[0] > high[0]) low = high = cube.middle;
  for (int k = 0; k < 3; ++k) {
    low[k] = std::min(low[k], cube.middle[k] - cube.reach);
    high[k] = std::max(high[k], cube.middle[k] + cube.reach);
  }
}

BoxIndex::BoxIndex(std::vector<Cube> cubes)
    : cubes_(std::move(cubes)),
      order_(cubes_.size()),
      places_(cubes_.size()),
      boxes_(cubes_.size()),
      admitted_(cubes_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  split(0, static_cast<int>(order_.size()));
  for (int place = 0; place < std::ssize(order_); ++place) places_[order_[place]] = place;
}

void BoxIndex::split(int first, int last) {
  if (last - first < 2) return;
  Box extent;
  for (int place = first; place < last; ++place) extent.add({cubes_[order_[place]].middle});
  const int axis = std::ranges::max({0, 1, 2}, {}, [&](int k) { return extent.high[k] - extent.low[k]; });
  const int node = std::midpoint(first, last);
  std::ranges::nth_element(order_.begin() + first, order_.begin() + node, order_.begin() + last, {},
                           [&](int item) { return std::pair(cubes_[item].middle[axis], item); });
  split(first, node);
  split(node + 1, last);
}

void BoxIndex::admit(int item) {
  admitted_[item] = true;
  for (int first = 0, last = static_cast<int>(order_.size()), node = -1; node != places_[item];) {
    node = std::midpoint(first, last);
    boxes_[node].add(cubes_[item]);
    if (places_[item] < node) {
      last = node;
    } else {
      first = node + 1;
    }
  }
}

void BoxIndex::collect(int first, int last, const Cube& cube, size_t limit, std::vector<int>& found) const {
  const int node = std::midpoint(first, last);
  if (first == last || found.size() > limit || !boxes_[node].meets(cube)) return;
  if (admitted_[order_[node]] && overlap(cubes_[order_[node]], cube)) found.push_back(order_[node]);
  collect(first, node, cube, limit, found);
  collect(node + 1, last, cube, limit, found);
}

std::vector<int> BoxIndex::search(const Cube& cube, size_t limit) const {
  std::vector<int> found;
  collect(0, static_cast<int>(order_.size()), cube, limit, found);
  return found;
}

}  // namespace trueup::implicit
