#include "spoilers.hpp"

#include <meshoptimizer.h>

#include <map>

#include "designs/dice.hpp"
#include "designs/trial.hpp"
#include "support/mesh_edits.hpp"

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
    case Spoiler::none:
      break;
  }
  return mesh;
}

}  // namespace trueup::designs
