#include "pipeline/scan/scan_faces.hpp"

#include "run/parallel.hpp"

namespace trueup {
namespace {

/// A triangle of the tessellation.
struct Place {
  FaceId face;
  int triangle = 0;  ///< Among the face's.
  int region = 0;
};

class Locator {
 public:
  Locator(const Part& part, const scan::Tessellation& tessellation)
      : part_(part),
        tessellation_(tessellation),
        at_vertex_(part.mesh.vertices.size()),
        of_region_(tessellation.segmentation.patches.size()),
        is_split_(of_region_.size()) {
    for (const FaceId id : part.faces.ids())
      for (int k = 0; k < count_of(part.triangles_of(id)); ++k) {
        const int t = part.triangles_of(id)[k];
        const Place place{id, k, tessellation.segmentation.patch_of[t]};
        for (const int v : part.mesh.triangles[t]) at_vertex_[v].push_back(place);
        if (of_region_[place.region].face && of_region_[place.region].face != id) is_split_[place.region] = true;
        of_region_[place.region] = place;
      }
  }

  /// The face that a point of a region lies on, and its distance.
  std::pair<FaceId, double> locate(const Vec3& point, int vertex, int region) const {
    Place place = of_region_[region];
    if (vertex != kNone && tessellation_.vertex_of[vertex] != kNone &&
        (!place.face || !part_.faces[place.face].primitive || part_.faces[place.face].is_facet || is_split_[region]))
      if (const Place near = nearest(point, vertex, region); near.region == region || !place.face) place = near;
    if (!place.face) return {};
    const Face& face = part_.faces[place.face];
    // Facets that stand for a primitive are within the sag of it.
    if (const MeshPatch& patch = tessellation_.segmentation.patches[place.region];
        face.is_facet && patch.kind == PatchKind::analytic)
      return {place.face,
              std::min(distance_to(*face.primitive, point), distance_to(patch.primitive, point) + part_.precision.sag)};
    if (face.primitive) return {place.face, distance_to(*face.primitive, point)};
    const SplineSurface& surface = face.spline->surface;
    return {place.face, norm(surface.at(surface.nearest(point, face.spline->samples[place.triangle].uv)) - point)};
  }

 private:
  /// Walks from triangle to triangle of the region while their centres come nearer.
  Place nearest(const Vec3& point, int vertex, int region) const {
    const auto triangle = [&](const Place& place) { return part_.triangles_of(place.face)[place.triangle]; };
    const auto rank = [&](const Place& place) {
      return std::pair(place.region != region, norm(mean_of<Vec3>(part_.mesh.corners(triangle(place))) - point));
    };
    for (Place best = std::ranges::min(at_vertex_[tessellation_.vertex_of[vertex]], {}, rank);;) {
      const int before = triangle(best);
      for (const int v : part_.mesh.triangles[before])
        best = std::ranges::min(best, std::ranges::min(at_vertex_[v], {}, rank), {}, rank);
      if (triangle(best) == before) return best;
    }
  }

  const Part& part_;
  const scan::Tessellation& tessellation_;
  std::vector<std::vector<Place>> at_vertex_;
  std::vector<Place> of_region_;  ///< Any of its triangles.
  std::vector<bool> is_split_;    ///< By region: it has become several faces.
};

}  // namespace

Comparison compare_with_scan(Built& solid, const scan::Tessellation& tessellation,
                             const scan::Measurements& measurements, double stray) {
  const Locator locator(solid.part, tessellation);
  std::vector<std::pair<FaceId, float>> found(measurements.points.size());
  parallel_each(count_of(found), [&](int i) {
    if (measurements.region_of[i] != kNone)
      found[i] = locator.locate(measurements.points[i], measurements.vertex_of[i], measurements.region_of[i]);
  });
  for (FaceDeviation& deviation : solid.deviations) deviation.vertices = deviation.forward = {};
  Comparison result;
  result.labels.reserve(found.size());
  result.distances.reserve(found.size());
  for (const auto& [face, distance] : found) {
    const bool on_face = face && distance <= stray;
    result.labels.push_back(on_face ? solid.reported_as[face.index] : -1);
    result.distances.push_back(on_face ? distance : NAN);
    if (!on_face) continue;
    solid.deviations[face.index].vertices.add(distance, 1);
    solid.deviations[face.index].forward.add(distance, 1);
  }
  return result;
}

}  // namespace trueup
