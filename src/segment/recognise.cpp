#include "segment/recognise.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/refine.hpp"

namespace trueup {
namespace {

/// More parameters follow an approximation's ripples a little better. This many times better is a shape.
constexpr double kClearlyBetter = 8;
/// A curved primitive must explain all but this share of the patch's bulge.
constexpr double kUnexplained = 0.03;

Vec3 least_spread(std::span<const Axis> samples, const Vec3& centre) {
  Matrix3 spread;
  for (const Axis& sample : samples) spread.add_outer(sample.direction - centre, sample.direction - centre);
  return eigenpairs(spread).vectors[0];
}

/// The simplest first.
std::vector<Primitive> starts_for(std::span<const Axis> samples, std::span<const Vec3> points) {
  std::vector<Primitive> starts{fit_plane(points)};
  if (const auto sphere = fit_sphere(points)) starts.emplace_back(*sphere);
  if (const auto cylinder = fit_cylinder(points, least_spread(samples, {}))) starts.emplace_back(*cylinder);
  Vec3 mean_normal;
  for (const Axis& sample : samples) mean_normal += sample.direction / count_of(samples);
  if (const auto axis = axis_meeting(samples, least_spread(samples, mean_normal)))
    starts.emplace_back(fit_cone(points, *axis));
  for (const Axis& axis : axes_meeting(samples))
    if (const auto torus = fit_torus(points, axis)) starts.emplace_back(*torus);
  return starts;
}

}  // namespace

std::optional<Recognised> recognise(std::span<const Axis> samples, double noise, double tolerance) {
  std::vector<Vec3> points;
  points.reserve(samples.size());
  for (const Axis& sample : samples) points.push_back(sample.origin);
  std::vector<Recognised> fits;
  for (const Primitive& start : starts_for(samples, points)) {
    const Primitive surface = refine(start, points, tolerance / kClearlyBetter);
    fits.push_back({surface, largest_distance(surface, points)});
    if (fits.back().error <= noise) return fits.back();
  }
  const double best = std::ranges::min(fits, {}, &Recognised::error).error;
  const double bulge = fits[0].error;
  for (const Recognised& fit : fits)
    if (fit.error <= std::min(tolerance, kClearlyBetter * best) &&
        (is_plane(fit.surface) || fit.error <= kUnexplained * bulge))
      return fit;
  return std::nullopt;
}

}  // namespace trueup
