#include "segment/segment_mesh.hpp"

#include "geometry/primitive_ops.hpp"
#include "part/support.hpp"
#include "segment/smooth_scatter.hpp"

namespace trueup {
namespace {

/// Noise breaks flats of slim triangles into pieces that show too little of it, so it is measured again on the faces.
double scatter_of_planar_faces(const SurfaceMesh& mesh, const Segmentation& segmentation) {
  auto planes = triangles_by_patch(segmentation);
  for (size_t p = 0; p < planes.size(); ++p)
    if (const MeshPatch& patch = segmentation.patches[p];
        patch.kind != PatchKind::analytic || !is_plane(patch.primitive))
      planes[p].clear();
  return scatter_about_planes(mesh, planes);
}

}  // namespace

Segmented segment_mesh(const SurfaceMesh& mesh, double rounding, std::optional<double> tolerance,
                       std::optional<int> min_sides, const Deadline& deadline) {
  constexpr double kMuchMore = 1.3;
  const auto segment_with = [&](const ErrorModel& errors) {
    const Tolerances tolerances = estimate_tolerances(errors, tolerance, min_sides);
    return Segmented{errors, tolerances, segment_tessellation(mesh, tolerances, deadline)};
  };
  Segmented first = segment_with(measure_errors(mesh, rounding));
  if (deadline.has_passed()) return first;
  double scatter = plausible_scatter(scatter_of_smooth_faces(mesh, first.segmentation), first.errors.size);
  if (first.tolerances.is_noisy()) scatter = std::max(scatter, scatter_of_planar_faces(mesh, first.segmentation));
  if (scatter <= kMuchMore * first.errors.scatter || kScattersPerNoise * scatter <= first.tolerances.noise)
    return first;
  return segment_with({first.errors.size, rounding, scatter});
}

}  // namespace trueup
