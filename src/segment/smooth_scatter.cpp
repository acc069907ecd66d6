#include "segment/smooth_scatter.hpp"

#include "geometry/refine.hpp"
#include "part/support.hpp"
#include "run/parallel.hpp"
#include "segment/seed_fit.hpp"

namespace trueup {
namespace {

/// In triangles: several times a torus's parameters, yet seldom across two faces.
constexpr size_t kProbe = 80;
constexpr size_t kMostProbes = 12;
/// Noise has none between neighbours, and what a primitive leaves of a smooth face has over a half.
constexpr double kMostCorrelation = 0.1;

/// A remesher moves vertices by a fair share of the chords' sag. Far less is left where a coarse mesh has too few rows
/// to show its shape.
constexpr double kLeastSags = 0.05;

struct Probe {
  double scatter = INFINITY;
  double correlation = 1;  ///< Of the residuals at the two ends of an edge.
  double sag = 0;          ///< The mean bend of an edge, as a length.
};

/// The sorted triangles of a patch that are fewest steps from one of them.
std::vector<int> disc_about(const SurfaceMesh& mesh, const Segmentation& segmentation, int centre) {
  std::vector<int> disc{centre};
  for (size_t i = 0; i < disc.size() && disc.size() < kProbe; ++i)
    for (int t = disc[i], h = 3 * t; h < 3 * t + 3; ++h)
      if (const int other = mesh.across(h); other != kNone &&
                                            segmentation.patch_of[other] == segmentation.patch_of[centre] &&
                                            std::ranges::count(disc, other) == 0)
        disc.push_back(other);
  std::ranges::sort(disc);
  return disc;
}

Probe probe(const SurfaceMesh& mesh, std::span<const int> disc) {
  constexpr double kUsualFit = 1e-3;
  const Seed seed = seed_of(mesh, disc, disc, mesh.points_of(disc));
  const double noise = kUsualFit * norm(mesh.corners(disc[0])[0] - mesh.corners(disc[0])[1]);
  SeedFit best;
  for (const Shape shape : {Shape::cylinder, Shape::cone, Shape::sphere, Shape::torus})
    if (const SeedFit fit = fit_seed(seed, shape, noise); fit.error < best.error) best = fit;
  if (!std::isfinite(best.error)) return {};
  const Primitive surface = refine(best.surface, seed.points, best.error);
  double squares = 0;
  double products = 0;
  double sag = 0;
  for (const int t : disc)
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      const Vec3& start = mesh.vertices[mesh.from(h)];
      const Vec3& end = mesh.vertices[mesh.to(h)];
      const double first = offset_from(surface, start).distance;
      const double second = offset_from(surface, end).distance;
      squares += square(first);
      products += first * second;
      sag += std::abs(offset_from(surface, mix(start, end, 0.5)).distance - (first + second) / 2);
    }
  const double edges = 3.0 * count_of(disc);
  return {std::sqrt(squares / edges), squares > 0 ? products / squares : 1, sag / edges};
}

}  // namespace

double scatter_of_smooth_faces(const SurfaceMesh& mesh, const Segmentation& segmentation) {
  std::vector<int> free;
  size_t exact = 0;
  const auto all = triangles_by_patch(segmentation);
  for (size_t p = 0; p < all.size(); ++p) {
    const MeshPatch& patch = segmentation.patches[p];
    if (all[p].size() < kProbe) continue;
    if (patch.kind != PatchKind::analytic) free.insert(free.end(), all[p].begin(), all[p].end());
    if (patch.kind == PatchKind::analytic && !is_plane(patch.primitive) && !is_ruled(patch.primitive))
      exact += all[p].size();
  }
  if (free.size() <= exact) return 0;
  std::vector<Probe> probes(std::min(kMostProbes, 2 * free.size() / kProbe));
  parallel_for(count_of(probes), [&](int i) {
    probes[i] = probe(mesh, disc_about(mesh, segmentation, free[(2 * i + 1) * free.size() / (2 * probes.size())]));
  });
  std::vector<double> scatters;
  for (const Probe& one : probes)
    if (one.correlation < kMostCorrelation && one.scatter < one.sag && one.scatter > kLeastSags * one.sag)
      scatters.push_back(one.scatter);
  return 3 * scatters.size() >= probes.size() ? quantile(scatters, 0.5) : 0;
}

}  // namespace trueup
