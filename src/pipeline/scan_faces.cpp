#include "pipeline/scan_faces.hpp"

#include "geometry/parallel.hpp"

namespace trueup {
namespace {

/// In spacings: a point that is farther from its face is a stray.
constexpr double kStray = 3;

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
        of_region_(tessellation.segmentation.patches.size()) {
    for (const FaceId id : part.faces.ids())
      for (int k = 0; k < count_of(part.faces[id].triangles); ++k) {
        const int t = part.faces[id].triangles[k];
        const Place place{id, k, tessellation.segmentation.patch_of[t]};
        for (const int v : part.mesh.triangles[t]) at_vertex_[v].push_back(place);
        if (part.faces[id].primitive && !part.faces[id].is_facet) of_region_[place.region] = place;
      }
  }

  /// The face that a point of a region lies on, and its distance.
  std::pair<FaceId, double> locate(const Vec3& point, int vertex, int region) const {
    const Place place = of_region_[region].face ? of_region_[region] : nearest(point, vertex, region);
    const Face& face = part_.faces[place.face];
    if (face.primitive) return {place.face, distance_to(*face.primitive, point)};
    const SplineSurface& surface = face.spline->surface;
    return {place.face, norm(surface.at(surface.nearest(point, face.spline->samples[place.triangle].uv)) - point)};
  }

 private:
  /// Walks from triangle to triangle of the region while their centres come nearer.
  Place nearest(const Vec3& point, int vertex, int region) const {
    const auto triangle = [&](const Place& place) { return part_.faces[place.face].triangles[place.triangle]; };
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
  std::vector<Place> of_region_;  ///< Where it is one analytic face.
};

}  // namespace

std::vector<int> compare_with_scan(Solid& solid, const scan::Tessellation& tessellation, const scan::Regions& regions,
                                   const scan::Measurements& measurements) {
  const Locator locator(solid.part, tessellation);
  std::vector<std::pair<FaceId, float>> found(measurements.points.size());
  parallel_each(count_of(found), [&](int i) {
    if (const int v = measurements.vertex_of[i]; v != kNone)
      found[i] = locator.locate(measurements.points[i], v, regions.labels[v]);
  });
  for (FaceDeviation& deviation : solid.deviations) deviation.vertices = deviation.forward = {};
  const double stray = kStray * solid.part.precision.spacing;
  std::vector<int> labels;
  labels.reserve(found.size());
  for (const auto& [face, distance] : found) {
    labels.push_back(face && distance <= stray ? solid.reported_as[face.index] : -1);
    if (labels.back() < 0) continue;
    solid.deviations[face.index].vertices.add(distance, 1);
    solid.deviations[face.index].forward.add(distance, 1);
  }
  return labels;
}

}  // namespace trueup
