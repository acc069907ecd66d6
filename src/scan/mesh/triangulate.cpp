#include "scan/mesh/triangulate.hpp"

#include <numeric>
#include <set>

#include "geometry/repair/link.hpp"
#include "run/parallel.hpp"
#include "scan/mesh/fill_loop.hpp"
#include "scan/sample/fans.hpp"

namespace trueup::scan {
namespace {

/// In spacings.
constexpr double kWidestSlit = 7;

/// Each hole passes a sample between the end of one run of its triangles and the start of the next.
std::vector<std::vector<int>> find_holes(const std::vector<Fan>& fans) {
  std::map<std::pair<int, int>, int> onward;
  for (int i = 0; i < count_of(fans); ++i) {
    const Fan& fan = fans[i];
    for (int k = 0; k < fan.count; ++k) {
      int start = (k + 1) % fan.count;
      if (!fan.is_agreed(k) || fan.is_agreed(start)) continue;
      while (!fan.is_agreed(start)) start = (start + 1) % fan.count;
      onward[{fan.ring[start], i}] = fan.after(k);
    }
  }
  std::vector<std::vector<int>> holes;
  while (!onward.empty()) {
    std::vector<int>& loop = holes.emplace_back();
    for (auto at = onward.begin(); at != onward.end();) {
      const std::pair next{at->first.second, at->second};
      loop.push_back(next.first);
      onward.erase(at);
      at = onward.find(next);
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
  std::vector<int> starts(draft.vertices.size() + 2);
  for (int h = 0; h < draft.half_edge_count(); ++h) ++starts[draft.from(h) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> leaving(draft.half_edge_count());
  for (int h = 0; h < draft.half_edge_count(); ++h) leaving[starts[draft.from(h) + 1]++] = h;
  draft.twins.assign(leaving.size(), kNone);
  parallel_each(draft.half_edge_count(), [&](int h) {
    for (int k = starts[draft.to(h)]; k < starts[draft.to(h) + 1]; ++k)
      if (draft.to(leaving[k]) == draft.from(h)) draft.twins[h] = leaving[k];
  });
}

}  // namespace

SampleMesh triangulate(const Regions& regions) {
  repair::Draft draft;
  {
    const Fans fans = find_fans(regions);
    for (int i = 0; i < count_of(fans.of); ++i)
      for (int k = 0; k < fans.of[i].count; ++k)
        if (const Fan& fan = fans.of[i]; fan.is_agreed(k) && i < fan.ring[k] && i < fan.after(k))
          draft.triangles.push_back({i, fan.ring[k], fan.after(k)});
    close_slits(regions.samples, fans, draft.triangles);
  }
  draft.vertices = regions.samples.points;
  draft.origins.resize(draft.triangles.size());
  link_twins(draft);
  orient_shells(draft);
  return sample_mesh_of(std::move(static_cast<SurfaceMesh&>(draft)));
}

}  // namespace trueup::scan
