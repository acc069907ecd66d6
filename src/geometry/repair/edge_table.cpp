#include "geometry/repair/edge_table.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace trueup::repair {

// A counting sort by the lower vertex leaves only a handful of half-edges to be sorted by the higher one.
EdgeTable::EdgeTable(const SurfaceMesh& mesh) : half_edges_(3 * mesh.triangles.size()) {
  const int count = 3 * mesh.triangle_count();
  const auto lower = [&](int h) { return std::min(mesh.from(h), mesh.to(h)); };
  std::vector<int> first(mesh.vertices.size() + 1, 0);
  for (int h = 0; h < count; ++h) ++first[lower(h)];
  std::partial_sum(first.begin(), first.end(), first.begin());
  for (int h = 0; h < count; ++h) half_edges_[--first[lower(h)]] = h;

  starts_.reserve(count / 2 + 1);
  std::vector<std::pair<int, int>> bucket;
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    bucket.clear();
    for (int i = first[v]; i < first[v + 1]; ++i) {
      const int h = half_edges_[i];
      bucket.emplace_back(std::max(mesh.from(h), mesh.to(h)), h);
    }
    std::ranges::sort(bucket);
    for (int i = 0; i < std::ssize(bucket); ++i) {
      if (i == 0 || bucket[i].first != bucket[i - 1].first) starts_.push_back(first[v] + i);
      half_edges_[first[v] + i] = bucket[i].second;
    }
  }
  starts_.push_back(count);
}

bool EdgeTable::regular() const {
  return std::ranges::adjacent_find(starts_, [](int a, int b) { return b - a != 2; }) == starts_.end();
}

std::vector<int> EdgeTable::borders() const {
  std::vector<int> result;
  for (int edge = 0; edge < size(); ++edge) {
    if ((*this)[edge].size() == 1) result.push_back((*this)[edge][0]);
  }
  return result;
}

}  // namespace trueup::repair
