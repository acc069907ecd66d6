#include "segment/walls/find_walls.hpp"

#include "geometry/disjoint_sets.hpp"
#include "geometry/runs.hpp"
#include "geometry/sampling.hpp"
#include "segment/walls/cover.hpp"
#include "segment/walls/loft_grid.hpp"
#include "segment/walls/screw_grids.hpp"

namespace trueup::walls {
namespace {

/// A share of the size. Facets that lie farther from the smooth wall are part of the design. A thread's never are,
/// but a surface may still be too far from them to be believed.
constexpr double kDeepestSag = 0.015;
constexpr double kDeepestThreadSag = 0.04;

constexpr int kFewestTriangles = 2 * kFewestSteps;

struct CoveredGrid {
  Grid grid;
  std::vector<CoveredTriangle> covered;
};

/// How many connected pieces these triangles are.
int count_pieces(const SurfaceMesh& mesh, std::vector<int> triangles) {
  std::ranges::sort(triangles);
  DisjointSets pieces(triangles.size());
  int count = count_of(triangles);
  for (int i = 0; i < count_of(triangles); ++i)
    for (int h = 3 * triangles[i]; h < 3 * triangles[i] + 3; ++h)
      if (const auto other = std::ranges::lower_bound(triangles, mesh.across(h));
          other != triangles.end() && *other == mesh.across(h))
        count -= static_cast<int>(pieces.join(i, static_cast<int>(other - triangles.begin())));
  return count;
}

/// A coarse knurl's diamonds are a few facets each, which a spline would hardly save.
bool is_fragmented(const SurfaceMesh& mesh, std::span<const WallFace> faces) {
  int spare = 0;
  for (const WallFace& face : faces)
    spare += count_of(face.triangles) - kFewestTriangles * count_pieces(mesh, face.triangles);
  return spare < 0;
}

/// The triangles of a cylinder or a cone may be laid along helices too. A regular polygon's vertices lie on one as
/// well, but the middles of its sides do not.
bool has_relief(const SurfaceMesh& mesh, const Grid& grid, std::span<const CoveredTriangle> covered, double tolerance) {
  constexpr double kLeastRelief = 20;  // in tolerances
  const Screw& screw = *grid.screw;
  double least = INFINITY;
  double most = 0;
  const auto add = [&](const Vec3& point) {
    const double radius = screw.axis.distance(point) / screw.scale_at(point);
    least = std::min(least, radius);
    most = std::max(most, radius);
  };
  for (const CoveredTriangle& one : covered) std::ranges::for_each(mesh.corners(one.triangle), add);
  for (int link = 0; link < grid.links; ++link)
    if (const Vec3 from = grid.at(link, 0), to = grid.at(link + 1, 0);
        angle_between(from - screw.axis.foot(from), to - screw.axis.foot(to)) > kSharpTurn)
      add(mix(from, to, 0.5));
  return most - least > kLeastRelief * tolerance;
}

class WallFinder {
 public:
  WallFinder(const SurfaceMesh& mesh, const Tolerances& tolerances)
      : mesh_(mesh),
        tolerances_(tolerances),
        followed_(mesh.twins.size()),
        on_screw_(mesh.vertices.size()),
        on_ring_(mesh.vertices.size()),
        taken_(mesh.triangles.size()) {}

  /// Each of `starts` is a half-edge that `step_along` accepts.
  std::vector<WallFace> run(std::span<const int> starts, const Deadline& deadline) && {
    for (const int h : starts)
      if (!followed_[h] && !touches(on_screw_, h) && !deadline.has_passed())
        try_screw(*step_along(mesh_, h, tolerance()));
    for (const int h : starts)
      if (!touches(on_ring_, h) && !deadline.has_passed()) try_loft(*step_along(mesh_, h, tolerance()));
    // A small piece of any loft is nearly a screw.
    std::ranges::stable_sort(proposals_, std::greater{}, [](const CoveredGrid& one) { return one.covered.size(); });
    for (const CoveredGrid& one : proposals_) take(one);
    return std::move(faces_);
  }

 private:
  double tolerance() const { return tolerances_.searched; }
  bool touches(const std::vector<bool>& vertices, int h) const {
    return vertices[mesh_.from(h)] || vertices[mesh_.to(h)];
  }

  void try_screw(const FirstStep& first) {
    const ScrewRails found = follow_screw(mesh_, first, tolerance());
    for (const std::vector<int>& rail : found.rails)
      for (const int h : rail) followed_[h] = followed_[mesh_.twins[h]] = true;
    if (tolerances_.min_sides && found.screw.lead() / found.screw.rise + 0.25 < *tolerances_.min_sides) return;
    for (Grid& grid : screw_grids(mesh_, found, tolerance())) propose(std::move(grid));
  }

  void try_loft(const FirstStep& first) {
    Loft loft = follow_loft(mesh_, first, tolerance());
    for (const int v : loft.vertices) on_ring_[v] = true;
    if (loft.grid) propose(std::move(*loft.grid));
  }

  void propose(Grid grid) {
    std::vector<CoveredTriangle> covered = cover(mesh_, grid, tolerance());
    if (count_of(covered) < kFewestTriangles) return;
    for (const CoveredTriangle& one : covered)
      for (const int v : mesh_.triangles[one.triangle]) {
        on_screw_[v] = true;
        if (grid.closed) on_ring_[v] = true;
      }
    if (grid.screw && !has_relief(mesh_, grid, covered, tolerance())) return;
    proposals_.push_back({std::move(grid), std::move(covered)});
  }

  void take(const CoveredGrid& one) {
    std::vector<WallFace> faces = faces_of(mesh_, one.grid, one.covered, tolerance());
    const double deepest = (one.grid.winds_closely() ? kDeepestThreadSag : kDeepestSag) * tolerances_.size;
    const auto is_refused = [&](const WallFace& face) {
      return !(face.sag <= deepest) || std::ranges::any_of(face.triangles, [&](int t) { return taken_[t]; });
    };
    if (std::ranges::any_of(faces, is_refused) || is_fragmented(mesh_, faces)) return;
    for (WallFace& face : faces) {
      for (const int t : face.triangles) taken_[t] = true;
      faces_.push_back(std::move(face));
    }
  }

  const SurfaceMesh& mesh_;
  const Tolerances& tolerances_;
  std::vector<bool> followed_;  ///< By half-edge: it is a step of a screw that was tried.
  std::vector<bool> on_screw_;  ///< By vertex: no other screw is sought from it,
  std::vector<bool> on_ring_;   ///< or no other loft.
  std::vector<bool> taken_;     ///< By triangle.
  std::vector<CoveredGrid> proposals_;
  std::vector<WallFace> faces_;
};

}  // namespace

std::vector<WallFace> find_walls(const SurfaceMesh& mesh, const Tolerances& tolerances, const Deadline& deadline) {
  std::vector<char> is_start(mesh.twins.size());
  parallel_each(count_of(is_start), [&](int h) {
    is_start[h] = static_cast<char>(mesh.twins[h] > h && step_along(mesh, h, tolerances.searched).has_value());
  });
  const std::vector<int> starts = select_indices(count_of(is_start), [&](int h) { return is_start[h] != 0; });
  return WallFinder(mesh, tolerances).run(starts, deadline);
}

bool has_large_walls(const SurfaceMesh& mesh, const Tolerances& tolerances) {
  constexpr int kProbes = 300;
  constexpr double kLargeShare = 0.2;
  std::vector<int> starts;
  for (int probe = 0; probe < kProbes; ++probe)
    if (const int h = golden_index(probe, count_of(mesh.twins));
        mesh.twins[h] != kNone && step_along(mesh, h, tolerances.searched))
      starts.push_back(h);
  int covered = 0;
  for (const WallFace& face : WallFinder(mesh, tolerances).run(starts, {})) covered += count_of(face.triangles);
  return covered >= kLargeShare * mesh.triangle_count();
}

}  // namespace trueup::walls
