#include "segment/segment_mesh.hpp"

#include "geometry/primitive_ops.hpp"
#include "model/support.hpp"

namespace trueup {

Segmented segment_mesh(const SurfaceMesh& mesh, double rounding, std::optional<double> tolerance,
                       std::optional<int> min_sides, const Deadline& deadline) {
  constexpr double kMuchMore = 1.3;
  const auto segment_with = [&](const ErrorModel& errors) {
    const Tolerances tolerances = estimate_tolerances(errors, tolerance, min_sides);
    return Segmented{errors, tolerances, segment_tessellation(mesh, tolerances, deadline)};
  };
  Segmented first = segment_with(measure_errors(mesh, rounding));
  if (first.tolerances.noise <= first.tolerances.resolution || deadline.has_passed()) return first;
  // Noise breaks flats of slim triangles into pieces that show too little of it, so it is measured again on the faces.
  auto planes = triangles_by_patch(first.segmentation);
  for (size_t p = 0; p < planes.size(); ++p)
    if (const MeshPatch& patch = first.segmentation.patches[p];
        patch.kind != PatchKind::analytic || !is_plane(patch.primitive))
      planes[p].clear();
  const double scatter = scatter_about_planes(mesh, planes);
  if (scatter <= kMuchMore * first.errors.scatter) return first;
  return segment_with({first.errors.size, rounding, scatter});
}

}  // namespace trueup
