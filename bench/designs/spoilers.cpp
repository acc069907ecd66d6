#include "spoilers.hpp"

#include <meshoptimizer.h>

#include <BRepBuilderAPI_Copy.hxx>
#include <map>

#include "designs/dice.hpp"
#include "designs/trial.hpp"
#include "support/fusing.hpp"
#include "support/mesh_edits.hpp"
#include "support/modelling.hpp"

namespace trueup::designs {
namespace {

constexpr double kNudge = 5e-5;           // Of the size, along each axis.
constexpr float kDecimationError = 5e-4;  // Of the longest side of the bounding box.

/// Collapses edges towards a share of the triangles, as a mesh editor would.
Mesh decimated(const Mesh& mesh, double share) {
  using Point = std::array<float, 3>;
  std::vector<Point> points;
  std::map<Point, unsigned> welded;
  std::vector<unsigned> corners;
  for (const auto& triangle : mesh.triangles) {
    for (const int vertex : triangle) {
      const auto [x, y, z] = mesh.vertices[vertex];
      const Point point{static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)};
      const auto [entry, is_new] = welded.try_emplace(point, points.size());
      if (is_new) points.push_back(point);
      corners.push_back(entry->second);
    }
  }
  const size_t wanted = 3 * static_cast<size_t>(share * count_of(mesh.triangles));
  std::vector<unsigned> kept(corners.size());
  kept.resize(meshopt_simplify(kept.data(), corners.data(), corners.size(), points.front().data(), points.size(),
                               sizeof(Point), wanted, kDecimationError));
  Mesh thinned;
  for (const auto& [x, y, z] : points) thinned.vertices.push_back({x, y, z});
  for (size_t i = 0; i < kept.size(); i += 3)
    thinned.triangles.push_back(
        {static_cast<int>(kept[i]), static_cast<int>(kept[i + 1]), static_cast<int>(kept[i + 2])});
  return thinned;
}

/// The largest plane that has the whole part on one side, with its normal to that side.
std::optional<Plane> resting_plane(const Mesh& mesh, const Survey& truth) {
  std::optional<Plane> best;
  double largest = 0;
  for (const Region& region : truth.regions) {
    const auto* plane = region.surface ? std::get_if<Plane>(&*region.surface) : nullptr;
    if (plane == nullptr || region.area <= largest) continue;
    for (const Vec3& up : {plane->axis, -plane->axis})
      if (std::ranges::all_of(mesh.vertices, [&](const Vec3& point) {
            return dot(point - plane->origin, up) > -kNudge * truth.size;
          })) {
        best = Plane{plane->origin, up};
        largest = region.area;
      }
  }
  return best;
}

Mesh scanned(const Specimen& specimen, bool with_table, Dice& dice) {
  const double size = specimen.truth.size;
  const Mesh part = test::tessellate(BRepBuilderAPI_Copy(specimen.solid), kNudge * size, 10 * kDegree).mesh;
  const double spacing = size / dice.one_of({300, 400, 500});
  const test::Fusion fusion{spacing, dice.one_of({1, 2, 3}), dice.one_of({0.01, 0.03, 0.08}) * spacing,
                            dice.one_of({0.0, 1e-4, 2e-4}) * size, specimen.seed};
  const Mesh scan = fused(part, fusion);
  const std::optional<Plane> table = with_table ? resting_plane(part, specimen.truth) : std::nullopt;
  return table ? on_table(scan, *table, fusion) : scan;
}

}  // namespace

Mesh spoiled(const Mesh& mesh, Spoiler spoiler, const Specimen& specimen) {
  Dice dice(specimen.seed, Dice::Purpose::spoil);
  switch (spoiler) {
    case Spoiler::rounded:
      return rounded(mesh, specimen);
    case Spoiler::nudged:
      return test::nudged(mesh, dice.one_of({0.02, 0.1, 0.3}), kNudge * specimen.truth.size, specimen.seed);
    case Spoiler::decimated:
      return decimated(mesh, dice.one_of({0.3, 0.5, 0.7}));
    case Spoiler::scanned:
    case Spoiler::on_table:
      return scanned(specimen, spoiler == Spoiler::on_table, dice);
    case Spoiler::none:
      break;
  }
  return mesh;
}

}  // namespace trueup::designs
