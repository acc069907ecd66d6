#include "scan/gaps.hpp"

#include <map>
#include <set>

#include "geometry/repair/box_tree.hpp"
#include "geometry/repair/link.hpp"
#include "geometry/repair/shells.hpp"
#include "scan/fill_loop.hpp"

namespace trueup::scan {
namespace {

/// Across a gap's box: a share of the size, and in an open scan so many spacings.
constexpr double kWidestGap = 0.25;
constexpr double kWidestPore = 8;
/// In spacings: the longest edge that a bridge keeps.
constexpr double kLongestSpan = 4;

using repair::Draft;

/// The half-edges about a gap, in the order in which its triangles run along them.
std::vector<std::vector<int>> find_gaps(const Draft& draft) {
  std::map<int, int> arriving;
  for (int h = 0; h < draft.half_edge_count(); ++h)
    if (draft.twins[h] == kNone) arriving[draft.to(h)] = h;
  std::vector<std::vector<int>> gaps;
  while (!arriving.empty()) {
    std::vector<int>& gap = gaps.emplace_back();
    for (auto at = arriving.begin(); at != arriving.end(); at = arriving.find(draft.from(gap.back()))) {
      gap.push_back(at->second);
      arriving.erase(at);
    }
  }
  return gaps;
}

double width_of(const Draft& draft, std::span<const int> gap) {
  repair::Box box;
  for (const int h : gap) box.add(draft.vertices[draft.to(h)]);
  return box.diagonal();
}

/// Halves the long edges inside a bridge, so that it can follow the surfaces about it.
void refine(std::vector<Vec3>& vertices, std::vector<Triangle>& bridge, double longest) {
  constexpr size_t kMostTriangles = 20'000;
  std::map<std::pair<int, int>, int> owners;
  std::set<std::tuple<double, int, int>> long_edges;
  const auto enter = [&](int t) {
    for (int k = 0; k < 3; ++k) {
      const int a = bridge[t][k];
      const int b = bridge[t][(k + 1) % 3];
      owners[{a, b}] = t;
      if (const double length = norm(vertices[a] - vertices[b]); length > longest && a < b)
        long_edges.emplace(-length, a, b);
    }
  };
  for (int t = 0; t < count_of(bridge); ++t) enter(t);
  while (!long_edges.empty() && bridge.size() < kMostTriangles) {
    const auto [length, a, b] = long_edges.extract(long_edges.begin()).value();
    if (!owners.contains({a, b}) || !owners.contains({b, a})) continue;
    vertices.push_back(mix(vertices[a], vertices[b], 0.5));
    for (const auto& [from, to] : {std::pair{a, b}, {b, a}}) {
      const int t = owners.extract({from, to}).mapped();
      bridge.push_back(bridge[t]);
      std::ranges::replace(bridge[t], to, count_of(vertices) - 1);
      std::ranges::replace(bridge.back(), from, count_of(vertices) - 1);
      enter(t);
      enter(count_of(bridge) - 1);
    }
  }
}

void span(Draft& draft, std::span<const int> gap, double spacing) {
  std::vector<int> loop;
  std::map<int, Vec3> normals;
  std::set<std::pair<int, int>> edges;
  std::map<std::pair<int, int>, int> unpaired;
  std::vector<int> spokes;
  for (const int h : gap) {
    loop.push_back(draft.to(h));
    unpaired[{draft.from(h), draft.to(h)}] = h;
    draft.fan(h, spokes);
    for (const int spoke : spokes) {
      normals[draft.from(h)] += draft.area_vector(spoke / 3);
      edges.insert(std::minmax({draft.from(h), draft.to(spoke)}));
    }
  }
  std::vector<Triangle> bridge;
  const Rim rim{draft.vertices, [&](int v) { return normalized(normals[v]); },
                [&](int a, int b) { return edges.insert(std::minmax(a, b)).second; }};
  if (const std::vector<int> rest = fill_loop(std::move(loop), rim, INFINITY, bridge); !rest.empty()) {
    Vec3 centre;
    for (size_t k = 0; k < rest.size(); ++k) {
      centre += draft.vertices[rest[k]] / count_of(rest);
      bridge.push_back({rest[k], rest[(k + 1) % rest.size()], draft.vertex_count()});
    }
    draft.vertices.push_back(centre);
  }
  refine(draft.vertices, bridge, kLongestSpan * spacing);
  for (const Triangle& triangle : bridge) {
    draft.add(triangle, {});
    draft.twins.resize(draft.half_edge_count(), kNone);
    for (int h = draft.half_edge_count() - 3; h < draft.half_edge_count(); ++h) {
      if (const auto twin = unpaired.find({draft.to(h), draft.from(h)}); twin != unpaired.end())
        draft.link(h, twin->second);
      unpaired[{draft.from(h), draft.to(h)}] = h;
    }
  }
}

}  // namespace

Gaps bridge_gaps(Skin& skin, const Samples& samples) {
  constexpr double kRounding = 1e-9;
  Draft draft{std::move(skin.mesh)};
  draft.origins.resize(draft.triangles.size());
  const auto gaps = find_gaps(draft);
  const bool open =
      std::ranges::any_of(gaps, [&](const auto& gap) { return width_of(draft, gap) > kWidestGap * samples.size; });
  const double widest = open ? kWidestPore * samples.spacing : INFINITY;
  Gaps counts;
  for (const std::vector<int>& gap : gaps) {
    const double width = width_of(draft, gap);
    if (width <= widest) span(draft, gap, samples.spacing);
    counts.bridged += static_cast<int>(width <= widest && width > kWidestPore * samples.spacing);
    counts.open_edges += width <= widest ? 0 : count_of(gap);
  }
  if (!gaps.empty()) orient_shells(draft);
  nest_shells(draft, kRounding * samples.size);
  skin.sample_of.resize(draft.vertices.size(), kNone);
  skin.mesh = std::move(static_cast<SurfaceMesh&>(draft));
  return counts;
}

}  // namespace trueup::scan
