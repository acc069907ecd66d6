#include "pipeline/convert_wireframe.hpp"

#include <fmt/format.h>

#include "exchange/step/step_products.hpp"
#include "geometry/direct_fit.hpp"
#include "part/deviation.hpp"

namespace trueup {
namespace {

double size_of(std::span<const CadCurve> curves) {
  std::vector<Vec3> points;
  for (const CadCurve& curve : curves) points.insert(points.end(), curve.points.begin(), curve.points.end());
  const Vec3 centre = mean_of<Vec3>(points);
  return 2 * norm(std::ranges::max(points, {}, [&](const Vec3& p) { return norm(p - centre); }) - centre);
}

/// The simplest curve within the tolerance, and the points' distances from it.
std::pair<Curve, Distances> simplest_curve(const CadCurve& input, double tolerance) {
  const std::vector<Vec3>& points = input.points;
  std::vector<Curve> options{Curve::segment(points.front(), points.back())};
  if (const auto around = fit_cylinder(points, fit_plane(points).axis))
    options.push_back(
        Curve::arc_through({Frame::about(around->origin, around->axis), around->radius, around->radius}, points));
  if (input.ellipse) options.push_back(Curve::arc_through(*input.ellipse, points));
  std::pair<Curve, Distances> best;
  best.second.largest = INFINITY;
  for (const Curve& option : options) {
    Distances distances;
    for (const Vec3& point : points) distances.add(option.distance_to_conic(point), 1);
    // A short arc is within the tolerance of its chord too.
    if (distances.largest <= tolerance && distances.largest + tolerance / 1000 < best.second.largest / 10)
      best = {option, distances};
  }
  if (best.second.largest <= tolerance) return best;
  std::vector<double> steps;
  steps.reserve(points.size());
  for (size_t i = 0; i < points.size(); ++i) steps.push_back(static_cast<double>(i));
  return {{interpolate<Vec3>(steps, points), 0, steps.back()}, {}};
}

}  // namespace

Conversion convert_wireframe(std::span<const CadCurve> curves, std::string_view name, const ConvertOptions& options) {
  const double tolerance = options.tolerance.value_or(kApproximated * size_of(curves));
  StepFile file;
  std::vector<int> items;
  Distances all;
  for (const CadCurve& input : curves) {
    const auto [curve, distances] = simplest_curve(input, tolerance);
    items.push_back(file.trimmed(curve));
    all.add(distances);
  }
  const std::array wireframe{
      WrittenPart{.curve_sets = {file.add(fmt::format("GEOMETRIC_CURVE_SET('',{})", StepFile::list(items)))}}};
  StepProducts(file).add(name, wireframe);
  const Deviation deviation{all.largest, all.rms()};
  return {.summary = {.deviation = deviation, .reverse_deviation = deviation, .tolerance = tolerance},
          .notes = {fmt::format("the file has no faces, so its {} curves were written as a wireframe", curves.size())},
          .step = std::move(file).finish(name)};
}

}  // namespace trueup
