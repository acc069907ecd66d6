#include "scan/mesh/triangulate.hpp"

#include <bit>
#include <numeric>
#include <set>
#include <utility>

#include "geometry/repair/link.hpp"
#include "geometry/vertex_shares.hpp"
#include "scan/mesh/fill_loop.hpp"
#include "scan/sample/fans.hpp"

namespace trueup::scan {
namespace {

/// In spacings.
constexpr double kWidestSlit = 7;

/// A hole's way through one sample.
struct Passage {
  std::pair<int, int> arrival;  ///< From one sample to this.
  int onward = kNone;
};

/// Each hole passes a sample between the end of one run of its triangles and the start of the next.
std::vector<Passage> find_passages(const std::vector<Fan>& fans) {
  std::vector<Passage> passages;
  const auto is_open = [&](int i) { return std::popcount(fans[i].agreed) < fans[i].count; };
  for (const int i : select_indices(count_of(fans), is_open)) {
    const Fan& fan = fans[i];
    for (int k = 0; k < fan.count; ++k) {
      int start = (k + 1) % fan.count;
      if (!fan.is_agreed(k) || fan.is_agreed(start)) continue;
      while (!fan.is_agreed(start)) start = (start + 1) % fan.count;
      passages.push_back({{fan.ring[start], i}, fan.after(k)});
    }
  }
  std::ranges::sort(passages, {}, &Passage::arrival);
  return passages;
}

std::vector<std::vector<int>> find_holes(const std::vector<Fan>& fans) {
  std::vector<Passage> passages = find_passages(fans);
  std::vector<std::vector<int>> holes;
  for (auto first = passages.begin(); first != passages.end(); ++first) {
    if (first->onward == kNone) continue;
    std::vector<int>& loop = holes.emplace_back();
    for (auto at = first; at != passages.end() && at->onward != kNone;) {
      const std::pair next{at->arrival.second, std::exchange(at->onward, kNone)};
      loop.push_back(next.first);
      at = std::ranges::lower_bound(passages, next, {}, &Passage::arrival);
      if (at != passages.end() && at->arrival != next) break;
    }
  }
  return holes;
}

void close_slits(const Samples& samples, const Fans& fans, std::vector<Triangle>& triangles) {
  std::set<std::pair<int, int>> added;
  const auto joins = [&](int a, int b) {
    const Fan& fan = fans.of[a];
    for (int k = 0; k < fan.count; ++k)
      if (fan.is_agreed(k) && (fan.ring[k] == b || fan.after(k) == b)) return false;
    return added.insert(std::minmax(a, b)).second;
  };
  const Hole hole{samples.points, [&](int i) { return fans.normals[i]; }, joins};
  for (std::vector<int>& loop : find_holes(fans.of)) {
    double spacing = 0;
    for (const int i : loop) spacing += static_cast<double>(samples.spacings[i]) / count_of(loop);
    fill_loop(std::move(loop), hole, kWidestSlit * spacing, triangles);
  }
}

/// No two triangles run along an edge the same way.
void link_twins(repair::Draft& draft) {
  struct Leaving {
    int half_edge = 0;
    int to = 0;
  };
  std::vector<int> starts(draft.vertices.size() + 2);
  std::vector<Leaving> leaving;
  const auto count = [&] {
    for (const Triangle& triangle : draft.triangles)
      for (const int v : triangle) ++starts[v + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
  };
  parallel_do({count, [&] { draft.twins.assign(draft.half_edge_count(), kNone); },
               [&] { leaving.resize(draft.half_edge_count()); }});
  visit_by_vertex_shares(draft, [&](int t, const Run& own) {
    const Triangle& corners = draft.triangles[t];
    for (int k = 0; k < 3; ++k)
      if (own.holds(corners[k])) leaving[starts[corners[k] + 1]++] = {3 * t + k, corners[k == 2 ? 0 : k + 1]};
  });
  parallel_each(draft.vertex_count(), [&](int v) {
    for (int own = starts[v]; own < starts[v + 1]; ++own) {
      const auto [h, to] = leaving[own];
      int twin = kNone;
      for (int k = starts[to]; k < starts[to + 1]; ++k) twin = leaving[k].to == v ? leaving[k].half_edge : twin;
      draft.twins[h] = twin;
    }
  });
}

}  // namespace

SampleMesh triangulate(const Regions& regions) {
  repair::Draft draft;
  {
    const Fans fans = find_fans(regions);
    const std::vector<int> corners = gather_runs(count_of(fans.of), [&](const Run& run, std::vector<int>& found) {
      for (int i = run.begin; i < run.end; ++i)
        for (int k = 0; k < fans.of[i].count; ++k)
          if (const Fan& fan = fans.of[i]; fan.is_agreed(k) && i < fan.ring[k] && i < fan.after(k))
            found.insert(found.end(), {i, fan.ring[k], fan.after(k)});
    });
    std::vector<Triangle> in_slits;
    const auto copy = [&] {
      // Closing the slits adds a few.
      draft.triangles.reserve(corners.size() / 2);
      for (size_t k = 0; k < corners.size(); k += 3)
        draft.triangles.push_back({corners[k], corners[k + 1], corners[k + 2]});
      draft.vertices = regions.samples.points;
    };
    parallel_do({[&] { close_slits(regions.samples, fans, in_slits); }, copy});
    draft.triangles.insert(draft.triangles.end(), in_slits.begin(), in_slits.end());
  }
  draft.origins.resize(draft.triangles.size());
  link_twins(draft);
  orient_shells(draft);
  return sample_mesh_of(std::move(static_cast<SurfaceMesh&>(draft)));
}

}  // namespace trueup::scan
