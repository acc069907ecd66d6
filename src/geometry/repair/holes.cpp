#include "geometry/repair/holes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <unordered_map>
#include <utility>

namespace trueup::repair {
namespace {

/// No longer rim is filled. The triangulation is cubic in this number.
constexpr size_t kLongestRim = 100;

/// A hole passes if it is within all three limits of one row. The shares are of the shell's triangles and area.
struct HoleLimit {
  size_t edges;
  double triangle_share;
  double area_share;
  bool may_be_lid;
};
constexpr std::array<HoleLimit, 4> kHoleLimits{{
    {3, 1, 0.9, true},                 // One triangle of any size, unless it only backs a flat shell.
    {6, 0.5, 0.3, false},              // A few triangles of a coarse mesh.
    {16, 0.05, 0.05, true},            // A few triangles among many.
    {kLongestRim, 0.005, 0.01, true},  // A speck on a fine mesh.
}};

/// In a shell that stays open anyway, a hole with more edges than this is taken to be meant.
constexpr size_t kLongestRimInOpenShell = 6;

/// A hole whose area is below this share of its perimeter squared is a crack, some 250 times as long as wide.
constexpr double kCrackRoundness = 1e-3;

/// Triangles whose normals have a greater cosine (2.5 degrees) count as one plane.
constexpr double kFlatCosine = 0.999;

using Rim = std::vector<int>;  ///< Border half-edges, end to start.
using Triangles = std::vector<std::array<int, 3>>;
using EdgeSet = std::set<std::pair<int, int>>;

int next_on_border(const Draft& draft, int half_edge) {
  int h = Draft::next(half_edge);
  while (draft.twins[h] != kNone) h = Draft::next(draft.twins[h]);
  return h;
}

/// The border loops, cut apart wherever one comes back to a vertex: holes that share a corner are two holes.
std::vector<Rim> find_rims(const Draft& draft) {
  std::vector<Rim> rims;
  std::vector<bool> seen(draft.half_edge_count(), false);
  for (int start = 0; start < draft.half_edge_count(); ++start) {
    if (draft.twins[start] != kNone || seen[start]) continue;
    Rim path;
    std::unordered_map<int, int> place_of_vertex;
    for (int h = start; !seen[h]; h = next_on_border(draft, h)) {
      seen[h] = true;
      place_of_vertex[draft.from(h)] = static_cast<int>(path.size());
      path.push_back(h);
      const auto found = place_of_vertex.find(draft.to(h));
      if (found == place_of_vertex.end()) continue;
      const Rim& rim = rims.emplace_back(path.begin() + found->second, path.end());
      path.resize(found->second);
      for (const int side : rim) place_of_vertex.erase(draft.from(side));
    }
  }
  return rims;
}

EdgeSet edges_between_rim_vertices(const Draft& draft, const std::vector<Rim>& rims) {
  std::vector<bool> on_rim(draft.vertices.size(), false);
  for (const Rim& rim : rims) {
    for (const int h : rim) on_rim[draft.from(h)] = true;
  }
  EdgeSet edges;
  for (int h = 0; h < draft.half_edge_count(); ++h) {
    if (draft.twins[h] != kNone && on_rim[draft.from(h)] && on_rim[draft.to(h)]) {
      edges.emplace(draft.from(h), draft.to(h));
    }
  }
  return edges;
}

Vec3 area_vector(const Draft& draft, const std::array<int, 3>& t) {
  const Vec3& a = draft.vertices[t[0]];
  return 0.5 * cross(draft.vertices[t[1]] - a, draft.vertices[t[2]] - a);
}

/// The patch of least area (Barequet and Sharir) that repeats no edge of the mesh; empty if there is none.
Triangles least_patch(const Draft& draft, const Rim& rim, const EdgeSet& taken) {
  constexpr double kNever = std::numeric_limits<double>::infinity();
  const int n = static_cast<int>(rim.size());
  const auto triangle = [&](int i, int k, int j) {
    return std::array{draft.from(rim[j]), draft.from(rim[k]), draft.from(rim[i])};
  };
  // best[i][j]: the least area that spans corners i to j, and the third corner of the triangle on that chord.
  std::vector best(n, std::vector(n, std::pair{0.0, kNone}));
  for (int span = 2; span < n; ++span) {
    for (int i = 0, j = span; j < n; ++i, ++j) {
      best[i][j].first = kNever;
      if (span < n - 1 && taken.contains({draft.from(rim[i]), draft.from(rim[j])})) continue;
      for (int k = i + 1; k < j; ++k) {
        const double area = best[i][k].first + best[k][j].first + norm(area_vector(draft, triangle(i, k, j)));
        if (area < best[i][j].first) best[i][j] = {area, k};
      }
    }
  }
  Triangles patch;
  for (std::vector<std::pair<int, int>> chords{{0, n - 1}}; !chords.empty();) {
    const auto [i, j] = chords.back();
    chords.pop_back();
    const int k = best[i][j].second;
    if (k == kNone) continue;
    patch.push_back(triangle(i, k, j));
    chords.insert(chords.end(), {{i, k}, {k, j}});
  }
  return patch;
}

struct ShellSize {
  double triangles = 0;
  double area = 0;
};

bool is_small(const Draft& draft, const Rim& rim, const Triangles& patch, const ShellSize& shell) {
  Vec3 sum;
  double area = 0;
  for (const auto& t : patch) {
    sum += area_vector(draft, t);
    area += norm(area_vector(draft, t));
  }
  double perimeter = 0;
  bool lid = norm(sum) >= kFlatCosine * area;  // A lid is a whole face: flat, and creased all round.
  for (const int h : rim) {
    perimeter += norm(draft.edge_vector(h));
    lid = lid && dot(normalized(sum), normalized(draft.area_vector(h / 3))) < kFlatCosine;
  }
  if (area <= kCrackRoundness * perimeter * perimeter && area < kHoleLimits.back().area_share * shell.area) return true;
  return std::ranges::any_of(kHoleLimits, [&](const HoleLimit& limit) {
    return rim.size() <= limit.edges && static_cast<double>(patch.size()) <= limit.triangle_share * shell.triangles &&
           area <= limit.area_share * shell.area && (limit.may_be_lid || !lid);
  });
}

}  // namespace

int fill_small_holes(Draft& draft) {
  std::vector<ShellSize> sizes(draft.shells.size());
  for (int t = 0; t < draft.triangle_count(); ++t) {
    ++sizes[draft.shell_of[t]].triangles;
    sizes[draft.shell_of[t]].area += norm(draft.area_vector(t));
  }
  const std::vector<Rim> rims = find_rims(draft);
  const EdgeSet taken = edges_between_rim_vertices(draft, rims);
  std::vector<Triangles> patches(rims.size());
  std::vector<bool> stays_open(draft.shells.size(), false);
  for (size_t i = 0; i < rims.size(); ++i) {
    const int shell = draft.shell_of[rims[i][0] / 3];
    if (rims[i].size() <= kLongestRim) patches[i] = least_patch(draft, rims[i], taken);
    if (!patches[i].empty() && is_small(draft, rims[i], patches[i], sizes[shell])) continue;
    patches[i].clear();
    stays_open[shell] = true;
  }
  int filled = 0;
  for (size_t i = 0; i < rims.size(); ++i) {
    const bool meant = stays_open[draft.shell_of[rims[i][0] / 3]] && rims[i].size() > kLongestRimInOpenShell;
    if (patches[i].empty() || meant) continue;
    for (const auto& triangle : patches[i]) draft.add(triangle, {});
    ++filled;
  }
  return filled;
}

}  // namespace trueup::repair
