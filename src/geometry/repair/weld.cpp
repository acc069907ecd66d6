#include "geometry/repair/weld.hpp"

#include <bit>
#include <cstdint>
#include <span>
#include <utility>

#include "geometry/runs.hpp"

namespace trueup::repair {
namespace {

uint64_t hash(const Vec3& p) {
  constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  uint64_t state = 0;
  for (const double coordinate : {p.x, p.y, p.z}) {
    state ^= std::bit_cast<uint64_t>(coordinate + 0.0);  // Adding zero turns -0 into +0.
    state = (state ^ (state >> 32U)) * kGoldenRatio;
  }
  return state ^ (state >> 32U);
}

/// A set of vertices with distinct places. Open addressing, at most half full.
class DistinctVertices {
 public:
  DistinctVertices(const std::vector<Vec3>& places, size_t expected)
      : places_(places), slots_(std::bit_ceil(2 * expected + 2), kNone) {}

  void prefetch(uint64_t key) const { __builtin_prefetch(&slots_[key & (slots_.size() - 1)]); }

  /// The first vertex that was given with this one's place.
  int first_like(int vertex, uint64_t key) {
    if (2 * count_ >= slots_.size()) grow();
    int& found = slot(vertex, key);
    if (found == kNone) {
      found = vertex;
      ++count_;
    }
    return found;
  }

 private:
  int& slot(int vertex, uint64_t key) {
    const size_t mask = slots_.size() - 1;
    size_t i = key & mask;
    while (slots_[i] != kNone && places_[slots_[i]] != places_[vertex]) i = (i + 1) & mask;
    return slots_[i];
  }

  void grow() {
    for (const int vertex : std::exchange(slots_, std::vector<int>(2 * slots_.size(), kNone)))
      if (vertex != kNone) slot(vertex, hash(places_[vertex])) = vertex;
  }

  const std::vector<Vec3>& places_;
  std::vector<int> slots_;
  size_t count_ = 0;
};

/// By vertex: the first one with its place. Each thread takes the places whose hashes fall to it.
std::vector<int> find_firsts(const Mesh& input) {
  constexpr int kBatch = 256;
  constexpr int kMostShares = 8;
  const int count = static_cast<int>(input.vertices.size());
  const int shares = std::min({threads_in_use(), count_runs(count), kMostShares});
  std::vector<int> firsts(count);
  parallel_for(shares, [&](int share) {
    // Euler's count for a closed mesh.
    DistinctVertices known(input.vertices, (input.triangles.size() / 2 + 2) / shares);
    std::array<std::pair<int, uint64_t>, kBatch> own{};
    for (int start = 0; start < count; start += kBatch) {
      size_t taken = 0;
      for (int v = start; v < std::min(count, start + kBatch); ++v) {
        own[taken] = {v, hash(input.vertices[v])};
        taken += static_cast<int>((own[taken].second >> 48U) * shares >> 16U) == share ? 1 : 0;
      }
      for (const auto& [v, key] : std::span(own).first(taken)) known.prefetch(key);
      for (const auto& [v, key] : std::span(own).first(taken)) firsts[v] = known.first_like(v, key);
    }
  });
  return firsts;
}

}  // namespace

Draft weld_equal_vertices(const Mesh& input) {
  const std::vector<int> firsts = find_firsts(input);
  Draft draft;
  draft.triangles.resize(input.triangles.size());
  draft.origins.resize(input.triangles.size());
  parallel_each(draft.triangle_count(), [&](int t) {
    const auto [a, b, c] = input.triangles[t];
    draft.triangles[t] = {firsts[a], firsts[b], firsts[c]};
    draft.origins[t].input = t;
  });
  // The vertices are numbered in the order in which the triangles use them.
  std::vector<int> numbers(firsts.size(), kNone);
  draft.vertices.reserve(input.triangles.size() / 2 + 2);
  for (auto& triangle : draft.triangles)
    for (int& v : triangle) {
      if (numbers[v] == kNone) {
        numbers[v] = draft.vertex_count();
        draft.vertices.push_back(input.vertices[v]);
      }
      v = numbers[v];
    }
  draft.compact();
  return draft;
}

}  // namespace trueup::repair
