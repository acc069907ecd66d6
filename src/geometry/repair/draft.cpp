#include "geometry/repair/draft.hpp"

#include <algorithm>

#include "geometry/runs.hpp"

namespace trueup::repair {
namespace {

template <class T>
void keep_items(std::vector<T>& items, const std::vector<int>& new_index, size_t per_triangle) {
  size_t kept = 0;
  for (size_t i = 0; i < items.size(); ++i) {
    if (new_index[i / per_triangle] != kNone) items[kept++] = items[i];
  }
  items.resize(kept);
}

}  // namespace

void Draft::reverse(int triangle) {
  std::swap(triangles[triangle][1], triangles[triangle][2]);
  origins[triangle].flipped = !origins[triangle].flipped;
  const int first = 3 * triangle;
  const int first_twin = twins[first];
  link(first, twins[first + 2]);
  link(first + 2, first_twin);
}

void Draft::compact() {
  const auto goes = [&](int t) {
    const auto [a, b, c] = triangles[t];
    return a == b || b == c || c == a;
  };
  if (select_indices(triangle_count(), goes).empty()) return;

  std::vector<int> new_index(triangles.size(), kNone);
  for (int t = 0, kept = 0; t < triangle_count(); ++t)
    if (!goes(t)) new_index[t] = kept++;
  keep_items(triangles, new_index, 1);
  keep_items(origins, new_index, 1);
  keep_items(shell_of, new_index, 1);
  keep_items(twins, new_index, 3);
  for (int& twin : twins) {
    if (twin != kNone) twin = new_index[twin / 3] == kNone ? kNone : 3 * new_index[twin / 3] + twin % 3;
  }
}

void Draft::fan(int half_edge, std::vector<int>& spokes) const {
  spokes.assign(1, half_edge);
  for (int h = half_edge; twins[h] != kNone;) {
    h = next(twins[h]);
    if (h == half_edge) return;
    spokes.push_back(h);
  }
  std::ranges::reverse(spokes);
  for (int h = twins[previous(half_edge)]; h != kNone; h = twins[previous(h)]) spokes.push_back(h);
}

}  // namespace trueup::repair
