#include "segment/tolerances.hpp"

#include "geometry/vector_tools.hpp"

namespace trueup {
namespace {

/// Three coordinates are rounded, often twice: in the modeller's unit and in the file's.
constexpr double kNoisePerRounding = 3;
/// Shares of the size. Most faces' vertices keep to the first, 99 in 100 to the second, and nearly all to the third.
constexpr double kLeastNoise = 1e-7;
constexpr double kSearchedTolerance = 1.5e-5;
constexpr double kModellerTolerance = 6e-5;
/// Between a heptagon's step and a hexagon's.
constexpr double kWidestStep = 53 * kDegree;

double size_of(const SurfaceMesh& mesh) {
  Vec3 moment;
  double area = 0;
  for (int t = 0; t < mesh.triangle_count(); ++t) {
    const auto [a, b, c] = mesh.corners(t);
    const double weight = norm(mesh.area_vector(t));
    moment += weight / 3 * (a + b + c);
    area += weight;
  }
  double reach = 0;
  for (const auto& triangle : mesh.triangles)
    for (const int v : triangle) reach = std::max(reach, norm(mesh.vertices[v] - moment / area));
  return 2 * reach;
}

}  // namespace

Tolerances estimate_tolerances(const SurfaceMesh& mesh, double rounding, std::optional<double> given,
                               std::optional<int> min_sides) {
  Tolerances tolerances{.size = size_of(mesh), .widest_step = kWidestStep, .min_sides = min_sides};
  tolerances.noise = std::max(kNoisePerRounding * rounding, kLeastNoise * tolerances.size);
  tolerances.loose = given.value_or(std::max(2 * tolerances.noise, kModellerTolerance * tolerances.size));
  tolerances.noise = std::min(tolerances.noise, tolerances.loose);
  tolerances.searched = given.value_or(std::max(2 * tolerances.noise, kSearchedTolerance * tolerances.size));
  if (min_sides) tolerances.widest_step = std::max(kWidestStep, kTurn / (*min_sides - 0.25));
  return tolerances;
}

}  // namespace trueup
