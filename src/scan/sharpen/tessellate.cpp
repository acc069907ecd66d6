#include "scan/sharpen/tessellate.hpp"

#include "part/snap.hpp"
#include "run/parallel.hpp"
#include "scan/mesh/roomy_copy.hpp"
#include "scan/sharpen/cut.hpp"
#include "scan/sharpen/decimate.hpp"
#include "scan/sharpen/tunnels.hpp"
#include "segment/share_surfaces.hpp"

namespace trueup::scan {
namespace {

/// Shares of the size. The vertices are put on their surfaces, so they are as exact as any export's.
constexpr double kExact = 1e-7;
constexpr double kSag = 8e-4;
/// In units of the scatter: how far an edge may lie from its faces, or a spline from the smoothed samples.
constexpr double kLoose = 2;
/// In units of the scatter: faces that lie apart, but this near to one surface, are pieces of it.
constexpr double kShared = 0.2;
constexpr double kScatterPerRounding = 0.17;

MeshPatch patch_for(const Regions& regions, const Region& region) {
  constexpr int kLooks = 200;
  if (!region.surface) return {.kind = PatchKind::spline, .fallback = "no primitive fits it"};
  double agreement = 0;
  for (const int i : some_of(region.members, kLooks))
    agreement += dot(offset_from(*region.surface, regions.samples.points[i]).normal, regions.samples.normals[i]);
  if (const auto* plane = std::get_if<Plane>(&*region.surface))
    return {.primitive = Plane{plane->origin, agreement < 0 ? -plane->axis : plane->axis}};
  return {.primitive = *region.surface, .reversed = agreement < 0};
}

/// Taubin's two steps, which take the noise off and keep the shape.
void smooth(std::vector<Vec3>& vertices, const Samples& samples, std::span<const int> which, int passes) {
  std::vector<Vec3> moved(which.size());
  for (int pass = 0; pass < 2 * passes; ++pass) {
    parallel_each(count_of(which), [&](int k) {
      const auto around = samples.around(which[k]);
      Vec3 sum;
      for (const int j : around) sum += vertices[j];
      moved[k] = mix(vertices[which[k]], sum / count_of(around), pass % 2 == 0 ? 0.6 : -0.62);
    });
    for (size_t k = 0; k < which.size(); ++k) vertices[which[k]] = moved[k];
  }
}

/// A scan is roughest along its edges.
void smooth_free_form(std::vector<Vec3>& vertices, const Regions& regions) {
  constexpr int kPasses = 4;
  constexpr int kRimPasses = 24;
  std::vector<int> free;
  std::vector<int> rim;
  for (const Region& region : regions.all)
    if (!region.surface) free.insert(free.end(), region.members.begin(), region.members.end());
  std::ranges::copy_if(free, std::back_inserter(rim), [&](int i) { return !regions.about(i).empty(); });
  smooth(vertices, regions.samples, rim, kRimPasses);
  smooth(vertices, regions.samples, free, kPasses);
}

/// A plane is one facet, and each other triangle its own.
std::vector<int> number_facets(const Segmentation& segmentation) {
  std::vector<int> facets;
  facets.reserve(segmentation.patch_of.size());
  for (const int p : segmentation.patch_of) {
    const MeshPatch& patch = segmentation.patches[p];
    const bool flat = patch.kind == PatchKind::analytic && is_plane(patch.primitive);
    facets.push_back(flat ? p : count_of(segmentation.patches) + count_of(facets));
  }
  return facets;
}

}  // namespace

Precision precision_of(const Regions& regions) {
  const double size = regions.samples.size;
  // A scanner that rounds edges also draws surfaces in, however little noise it has.
  const double scatter =
      std::max(regions.noise.scatter, kScatterPerRounding * regions.noise.rounding * regions.samples.spacing);
  return {size,   kExact * size, kLoose * scatter, std::max(kSag * size, kLoose * scatter), regions.samples.spacing,
          scatter};
}

Tessellation tessellate(const SurfaceMesh& mesh, const Regions& regions, const Precision& precision) {
  Tessellation result{roomy_copy(mesh), {.sag = precision.sag}};
  Segmentation& segmentation = result.segmentation;
  for (const Region& region : regions.all) segmentation.patches.push_back(patch_for(regions, region));
  smooth_free_form(result.mesh.vertices, regions);
  segmentation.patch_of = cut_between_labels(result.mesh, regions.labels);
  sharpen(result.mesh, segmentation, precision);
  result.vertex_of = decimate(result.mesh, segmentation, precision, mesh.vertex_count());
  if (close_tunnels(result.mesh, segmentation, precision)) {
    const std::vector<int> onward = decimate(result.mesh, segmentation, precision, result.mesh.vertex_count());
    for (int& vertex : result.vertex_of) vertex = vertex == kNone ? kNone : onward[vertex];
  }
  segmentation.facet_of = number_facets(segmentation);
  share_surfaces(result.mesh, kShared * regions.noise.scatter, segmentation);
  return result;
}

}  // namespace trueup::scan
