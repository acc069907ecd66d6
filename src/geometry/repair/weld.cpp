#include "geometry/repair/weld.hpp"

#include <bit>
#include <cstdint>
#include <span>
#include <utility>

#include "geometry/index_set.hpp"
#include "geometry/runs.hpp"

namespace trueup::repair {
namespace {

struct ByPlace {
  std::span<const Vec3> places;

  uint64_t hash(int vertex) const {
    const Vec3& p = places[vertex];
    uint64_t state = 0;
    // Adding zero turns -0 into +0.
    for (const double coordinate : {p.x, p.y, p.z}) state = mixed(state, std::bit_cast<uint64_t>(coordinate + 0.0));
    return state;
  }
  bool are_alike(int a, int b) const { return places[a] == places[b]; }
};

/// By vertex: the first one with its place. Each thread takes the places whose hashes fall to it.
std::vector<int> find_firsts(const Mesh& input) {
  constexpr int kBatch = 256;
  constexpr int kMostShares = 8;
  const int count = static_cast<int>(input.vertices.size());
  const int shares = std::min({threads_in_use(), count_runs(count), kMostShares});
  std::vector<int> firsts(count);
  parallel_for(shares, [&](int share) {
    const ByPlace by_place{input.vertices};
    // Euler's count for a closed mesh.
    IndexSet known((input.triangles.size() / 2 + 2) / shares, by_place);
    std::array<std::pair<int, uint64_t>, kBatch> own{};
    for (int start = 0; start < count; start += kBatch) {
      size_t taken = 0;
      for (int v = start; v < std::min(count, start + kBatch); ++v) {
        own[taken] = {v, by_place.hash(v)};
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
  parallel_do(
      {[&] { draft.triangles.resize(input.triangles.size()); }, [&] { draft.origins.resize(input.triangles.size()); }});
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
