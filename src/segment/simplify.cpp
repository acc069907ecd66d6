#include "segment/simplify.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/refine.hpp"
#include "segment/evidence.hpp"

namespace trueup {
namespace {

/// The simpler surface must explain all but this share of the region's bulge.
constexpr double kUnexplained = 0.01;

}  // namespace

std::vector<Primitive> simpler_than(const Primitive& surface, std::span<const Vec3> points) {
  if (const auto* cone = std::get_if<Cone>(&surface)) return {fit_cylinder(points, Axis{cone->origin, cone->axis})};
  const auto* torus = std::get_if<Torus>(&surface);
  if (torus == nullptr) return {};
  const Axis axis{torus->origin, torus->axis};
  const Vec3 out = normalized(reject(mean_of(points) - axis.origin, axis.direction));
  const Axis tube{axis.origin + torus->major_radius * out, normalized(cross(axis.direction, out))};
  std::vector<Primitive> simpler{fit_cylinder(points, tube), fit_cylinder(points, axis), fit_cone(points, axis)};
  if (const auto sphere = fit_sphere(points)) simpler.emplace_back(*sphere);
  return simpler;
}

void simplify(const Regions& regions, Region& region, std::span<const Vec3> points, double tolerance) {
  constexpr double kNoLean = 1e-6;
  if (const auto* cone = std::get_if<Cone>(&region.surface);
      cone != nullptr && region.on_chords && cone->half_angle < kNoLean)
    region.surface = Cylinder{cone->origin, cone->axis, cone->radius};
  if (region.on_chords || region.facets.empty()) return;
  std::vector<Primitive> starts = simpler_than(region.surface, points);
  const Plane plane = fit_plane(points);
  const double bulge = largest_distance(plane, points);
  const bool is_warped_plane = bulge < tolerance / 2 && !is_plane(region.surface) && !is_exact(regions, region);
  if (is_warped_plane) starts = {plane};
  const double limit = is_warped_plane
                           ? tolerance
                           : std::clamp(kUnexplained * bulge, std::min(regions.tolerances.noise, tolerance), tolerance);
  for (const Primitive& start : starts) {
    if (largest_distance(start, points) > 20 * limit) continue;
    const Primitive surface = refine(start, points, limit);
    if (largest_distance(surface, points) > limit) continue;
    const Vec3& on_it = regions.facet(region.facets[0]).centroid;
    region.sense = dot(region.outward_normal(on_it), offset_from(surface, on_it).normal) < 0 ? -1 : 1;
    region.surface = surface;
    if (is_warped_plane) region = {Plane{plane.origin, region.sense * plane.axis}, 1, std::move(region.facets)};
    return;
  }
}

}  // namespace trueup
