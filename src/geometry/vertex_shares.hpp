#pragma once

#include "geometry/runs.hpp"
#include "geometry/surface_mesh.hpp"

namespace trueup {

/// For writing from triangles to their vertices. Each thread owns a run of the vertices, and calls `visit(triangle,
/// own)` for all triangles that may touch those, in order. So each vertex gets the same as it would from one thread.
template <class Visit>
void visit_by_vertex_shares(const SurfaceMesh& mesh, const Visit& visit) {
  constexpr int kMostShares = 4;  // Each reads all the triangles.
  const int shares = std::min({threads_in_use(), count_runs(mesh.triangle_count()), kMostShares});
  parallel_for(shares, [&](int share) {
    const Run own = run_of(mesh.vertex_count(), shares, share);
    for (int t = 0, count = mesh.triangle_count(); t < count; ++t)
      if (const auto [a, b, c] = mesh.triangles[t]; std::max({a, b, c}) >= own.begin && std::min({a, b, c}) < own.end)
        visit(t, own);
  });
}

}  // namespace trueup
