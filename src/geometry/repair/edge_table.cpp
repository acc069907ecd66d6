#include "geometry/repair/edge_table.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "geometry/vertex_shares.hpp"

namespace trueup::repair {

// A counting sort by the lower vertex leaves only a handful of half-edges to be sorted by the higher one.
EdgeTable::EdgeTable(const SurfaceMesh& mesh) : half_edges_(3 * mesh.triangles.size()) {
  const int count = 3 * mesh.triangle_count();

  std::vector<int> first(mesh.vertices.size() + 1, 0);
  const auto by_lower_vertex = [&](const auto& write) {
    visit_by_vertex_shares(mesh, [&](int t, const Run& own) {
      const auto [a, b, c] = mesh.triangles[t];
      const std::array lower{std::min(a, b), std::min(b, c), std::min(c, a)};
      for (int k = 0; k < 3; ++k)
        if (own.holds(lower[k])) write(3 * t + k, first[lower[k]]);
    });
  };
  by_lower_vertex([](int /*h*/, int& place) { ++place; });
  std::partial_sum(first.begin(), first.end(), first.begin());
  by_lower_vertex([&](int h, int& place) { half_edges_[--place] = h; });

  starts_ = gather_runs(mesh.vertex_count(), [&](const Run& run, std::vector<int>& starts) {
    starts.reserve((first[run.end] - first[run.begin]) / 2);
    std::vector<std::pair<int, int>> bucket;
    for (int v = run.begin; v < run.end; ++v) {
      bucket.clear();
      for (int i = first[v]; i < first[v + 1]; ++i) {
        const int h = half_edges_[i];
        bucket.emplace_back(std::max(mesh.from(h), mesh.to(h)), h);
      }
      std::ranges::sort(bucket);
      for (int i = 0; i < std::ssize(bucket); ++i) {
        if (i == 0 || bucket[i].first != bucket[i - 1].first) starts.push_back(first[v] + i);
        half_edges_[first[v] + i] = bucket[i].second;
      }
    }
  });
  starts_.push_back(count);
}

bool EdgeTable::regular() const {
  return std::ranges::adjacent_find(starts_, [](int a, int b) { return b - a != 2; }) == starts_.end();
}

std::vector<int> EdgeTable::borders() const {
  std::vector<int> result = select_indices(size(), [&](int edge) { return (*this)[edge].size() == 1; });
  for (int& edge : result) edge = (*this)[edge][0];
  return result;
}

}  // namespace trueup::repair
