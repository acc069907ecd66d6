#pragma once

#include "geometry/surface_mesh.hpp"
#include "run/parallel.hpp"

namespace trueup::scan {

/// A copy that can grow by a third without being moved again.
inline SurfaceMesh roomy_copy(const SurfaceMesh& mesh) {
  const auto roomy = [](const auto& items) {
    std::remove_cvref_t<decltype(items)> copy;
    copy.reserve(items.size() + items.size() / 3);
    copy.assign(items.begin(), items.end());
    return copy;
  };
  SurfaceMesh copy{.shells = mesh.shells, .moved = mesh.moved};
  parallel_do({[&] { copy.vertices = roomy(mesh.vertices); }, [&] { copy.shell_of = roomy(mesh.shell_of); },
               [&] { copy.triangles = roomy(mesh.triangles); }, [&] { copy.twins = roomy(mesh.twins); }});
  return copy;
}

}  // namespace trueup::scan
