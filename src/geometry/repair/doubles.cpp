#include "geometry/repair/doubles.hpp"

#include <algorithm>
#include <utility>

#include "geometry/disjoint_sets.hpp"
#include "geometry/runs.hpp"

namespace trueup::repair {
namespace {

/// Two triangles on the same three vertices.
struct Pair {
  int first = kNone;
  int second = kNone;
  bool opposite = false;
};

bool winds_upward(const std::array<int, 3>& t) { return (t[0] < t[1]) == ((t[1] < t[2]) != (t[2] < t[0])); }

/// Finds the pairs, opposite ones by preference, and drops every third and further copy.
std::vector<Pair> reduce_to_pairs(Draft& draft) {
  std::vector<std::pair<std::array<int, 3>, int>> keyed;
  keyed.reserve(draft.triangles.size());
  for (int t = 0; t < draft.triangle_count(); ++t) std::ranges::sort(keyed.emplace_back(draft.triangles[t], t).first);
  std::ranges::sort(keyed);

  std::vector<Pair> pairs;
  for (size_t begin = 0, end = 0; begin < keyed.size(); begin = end) {
    Pair pair{.first = keyed[begin].second};
    for (end = begin + 1; end < keyed.size() && keyed[end].first == keyed[begin].first; ++end) {
      int copy = keyed[end].second;
      const bool opposite = winds_upward(draft.triangles[copy]) != winds_upward(draft.triangles[pair.first]);
      if (pair.second == kNone || (opposite && !pair.opposite)) {
        std::swap(pair.second, copy);
        pair.opposite = opposite;
      }
      if (copy != kNone) draft.drop(copy);
    }
    if (pair.second != kNone) pairs.push_back(pair);
  }
  return pairs;
}

/// Decides for each sheet of adjoining pairs by its rim. Where an odd number of single triangles meet the rim
/// the surface needs the sheet once; where an even number do, it needs it twice or not at all.
class Sheets {
 public:
  Sheets(const Draft& draft, const std::vector<Pair>& pairs)
      : pairs_(pairs), sets_(pairs.size()), edges_of_(pairs.size()), votes_(pairs.size(), 0) {
    SurfaceMesh kept{.vertices = draft.vertices, .triangles = {}, .twins = {}, .shell_of = {}, .shells = {}};
    std::vector<bool> paired(draft.triangles.size(), false);
    for (const Pair& pair : pairs) {
      kept.triangles.push_back(draft.triangles[pair.first]);
      paired[pair.first] = paired[pair.second] = true;
    }
    for (int t = 0; t < draft.triangle_count(); ++t) {
      if (!paired[t] && !draft.dropped(t)) kept.triangles.push_back(draft.triangles[t]);
    }
    const EdgeTable table(kept);
    for (int edge = 0; edge < table.size(); ++edge) add_edge(table[edge]);
    for (const Edge& edge : edges_) {
      if (edge.singles > 0) votes_[sets_.find(edge.pairs[0])] += edge.singles % 2 == 0 ? 1 : -1;
    }
  }

  bool between_bodies(int pair) { return votes_[sets_.find(pair)] > 0; }

  /// By pair: whether it belongs to a fin. Fins are peeled from their free edges inward.
  std::vector<bool> find_fins() {
    std::vector<bool> fin(pairs_.size(), false);
    std::vector<int> pending(edges_.size());
    std::iota(pending.begin(), pending.end(), 0);
    while (!pending.empty()) {
      const Edge& edge = edges_[pending.back()];
      pending.pop_back();
      if (edge.singles > 0 || edge.pairs.size() != 1) continue;
      const int pair = edge.pairs[0];
      if (!pairs_[pair].opposite || votes_[sets_.find(pair)] < 0) continue;
      fin[pair] = true;
      for (const int e : edges_of_[pair]) {
        std::erase(edges_[e].pairs, pair);
        pending.push_back(e);
      }
    }
    return fin;
  }

 private:
  struct Edge {
    std::vector<int> pairs;
    int singles = 0;
  };

  void add_edge(std::span<const int> half_edges) {
    Edge edge;
    for (const int h : half_edges) {
      if (h / 3 >= std::ssize(pairs_)) {
        ++edge.singles;
        continue;
      }
      edge.pairs.push_back(h / 3);
      sets_.join(edge.pairs[0], h / 3);
      edges_of_[h / 3][h % 3] = static_cast<int>(edges_.size());
    }
    if (!edge.pairs.empty()) edges_.push_back(std::move(edge));
  }

  std::span<const Pair> pairs_;
  DisjointSets sets_;
  std::vector<Edge> edges_;
  std::vector<std::array<int, 3>> edges_of_;  ///< By pair.
  std::vector<int> votes_;                    ///< By sheet: even rim edges less odd ones.
};

}  // namespace

bool has_doubled_triangles(const Draft& draft, const EdgeTable& edges) {
  return !select_indices(edges.size(), [&](int edge) {
            constexpr size_t kMostCompared = 16;
            const auto sides = edges[edge];
            for (size_t i = 0; i < sides.size(); ++i)
              for (const int other : sides.first(i))
                if (i > kMostCompared || draft.apex(other) == draft.apex(sides[i])) return true;
            return false;
          }).empty();
}

void drop_doubled_triangles(Draft& draft) {
  const std::vector<Pair> pairs = reduce_to_pairs(draft);
  if (pairs.empty()) return;
  Sheets sheets(draft, pairs);
  const std::vector<bool> fin = sheets.find_fins();
  // A mesh that is all fin is an open surface, stored with both of its sides.
  const bool two_sided = 2 * std::count(fin.begin(), fin.end(), true) == draft.triangle_count();
  for (int i = 0; i < std::ssize(pairs); ++i) {
    if (fin[i] && !two_sided) draft.drop(pairs[i].first);
    if (fin[i] || !sheets.between_bodies(i)) draft.drop(pairs[i].second);
  }
  draft.compact();
}

}  // namespace trueup::repair
