#include "segment/walls/wall_faces.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/primitive_ops.hpp"
#include "part/wall_surface.hpp"
#include "run/parallel.hpp"
#include "segment/walls/loft_rails.hpp"

namespace trueup::walls {
namespace {

/// In steps: how far a surface goes on past its triangles, so that a cut may move to it. A chamfer crosses a thread's
/// rails at so flat an angle that its corners move far.
constexpr double kMargin = 0.5;
constexpr double kThreadMargin = 3;

/// The triangles of one stretch.
struct Strip {
  std::vector<int> triangles;
  int first_step = std::numeric_limits<int>::max();
  int last_step = std::numeric_limits<int>::min();
};

std::vector<Strip> strips_of(const Grid& grid, std::span<const Stretch> stretches,
                             std::span<const CoveredTriangle> covered) {
  std::vector<std::pair<int, int>> stretch_and_laps(grid.links);
  for (int s = 0; s < count_of(stretches); ++s)
    for (int link = stretches[s].stations[0]; link < stretches[s].stations.back(); ++link)
      stretch_and_laps[link % grid.links] = {s, link / grid.links};
  std::vector<Strip> strips(stretches.size());
  for (const auto& [triangle, cell] : covered) {
    const auto [s, laps] = stretch_and_laps[cell.link];
    strips[s].triangles.push_back(triangle);
    strips[s].first_step = std::min(strips[s].first_step, cell.step - laps * grid.shift);
    strips[s].last_step = std::max(strips[s].last_step, cell.step - laps * grid.shift + 1);
  }
  return strips;
}

/// By station: whether the mesh has edges along nearly all of its rail.
std::vector<bool> rails_in(const SurfaceMesh& mesh, const Grid& grid, std::span<const CoveredTriangle> covered,
                           double tolerance) {
  // A cell has two triangles, and one of them is at each rail.
  constexpr double kNearlyAll = 0.8 / 2;
  std::vector<int> at_rail(grid.links);
  std::vector<int> all(grid.links);
  for (const CoveredTriangle& one : covered) {
    const auto has_corner = [&](int step) {
      const Vec3 point = grid.at(one.cell.link, step);
      return std::ranges::any_of(mesh.corners(one.triangle),
                                 [&](const Vec3& corner) { return norm(corner - point) <= tolerance; });
    };
    ++all[one.cell.link];
    at_rail[one.cell.link] += static_cast<int>(has_corner(one.cell.step) && has_corner(one.cell.step + 1));
  }
  std::vector<bool> has_rail(grid.links);
  for (int i = 0; i < grid.links; ++i) has_rail[i] = at_rail[i] >= kNearlyAll * all[i];
  return has_rail;
}

/// A grid is laid through rounded vertices too, so a vertex may be off it by twice the rounding.
double rounding_in(const SurfaceMesh& mesh, const Grid& grid, std::span<const CoveredTriangle> covered,
                   double tolerance) {
  constexpr double kNearlyAll = 0.95;
  std::vector<double> misses{0};
  for (const auto& [triangle, cell] : covered) {
    const Vec3 point = grid.at(cell.link, cell.step);
    for (const Vec3& corner : mesh.corners(triangle))
      if (norm(corner - point) <= tolerance) misses.push_back(norm(corner - point));
  }
  return quantile(std::move(misses), kNearlyAll) / 2;
}

/// The farthest that the middle of a triangle's side lies from a surface, among some of the triangles.
double sag_of(const SurfaceMesh& mesh, std::span<const int> triangles, const auto& distance) {
  constexpr size_t kLooks = 200;
  double sag = 0;
  for (size_t i = 0; i < triangles.size(); i += 1 + triangles.size() / kLooks)
    for (const auto corners = mesh.corners(triangles[i]); const int k : {0, 1, 2})
      sag = std::max(sag, distance(mix(corners[k], corners[(k + 1) % 3], 0.5)));
  return sag;
}

/// An arc about the axis gives a cylinder, or on a taper a cone.
WallFace round_face(const SurfaceMesh& mesh, const Grid& grid, const Stretch& stretch, const Strip& strip) {
  std::vector<Vec3> points;
  for (const int station : stretch.stations)
    for (const int step : {strip.first_step, strip.last_step}) points.push_back(grid.at(station, step));
  const Primitive surface = grid.screw->taper == 0 ? Primitive(fit_cylinder(points, grid.screw->axis))
                                                   : Primitive(fit_cone(points, grid.screw->axis));
  double facing = 0;
  for (const int t : strip.triangles)
    facing += dot(mesh.area_vector(t), offset_from(surface, mesh.corners(t)[0]).normal);
  return {{.primitive = surface, .reversed = facing < 0},
          strip.triangles,
          sag_of(mesh, strip.triangles, [&](const Vec3& point) { return distance_to(surface, point); })};
}

WallFace spline_face(const SurfaceMesh& mesh, const Grid& grid, const Stretch& stretch, const Strip& strip,
                     double tolerance) {
  const double margin = grid.winds_closely() ? kThreadMargin : kMargin;
  const auto wall = std::make_shared<const WallSurface>(
      loft_rails(grid, stretch, strip.first_step - margin, strip.last_step + margin, tolerance), grid.screw);
  return {{.kind = PatchKind::spline, .fallback = grid.screw ? "it is twisted" : "it is lofted", .wall = wall},
          strip.triangles,
          sag_of(mesh, strip.triangles, [&](const Vec3& point) { return wall->distance(point); })};
}

/// A plane, or a thread's crest or root.
bool has_flat_quads(const SurfaceMesh& mesh, const Grid& grid, const Stretch& stretch, const Strip& strip,
                    double tolerance) {
  if (grid.screw)
    return stretch.stations.size() == 2 &&
           norm(reject(grid.at(stretch.stations[1], 0) - grid.at(stretch.stations[0], 0),
                       grid.screw->axis.direction)) <= 2 * tolerance;
  const std::vector<Vec3> points = mesh.points_of(strip.triangles);
  return largest_distance(fit_plane(points), points) <= tolerance;
}

}  // namespace

std::vector<WallFace> faces_of(const SurfaceMesh& mesh, const Grid& grid, std::span<const CoveredTriangle> covered,
                               double tolerance) {
  const auto [first, last] = std::ranges::minmax(covered, {}, [](const CoveredTriangle& one) { return one.cell.step; });
  const std::array steps{(first.cell.step + last.cell.step + 1) / 2, first.cell.step, last.cell.step + 1};
  // A screw's sections are all alike.
  const std::vector<Stretch> stretches = find_stretches(grid, std::span(steps).first(grid.screw ? 1 : steps.size()),
                                                        rails_in(mesh, grid, covered, tolerance), tolerance);
  const std::vector<Strip> strips = strips_of(grid, stretches, covered);
  std::vector<WallFace> faces(stretches.size());
  parallel_for(count_of(faces), [&](int s) {
    const Stretch& stretch = stretches[s];
    if (strips[s].triangles.empty() || has_flat_quads(mesh, grid, stretch, strips[s], tolerance)) return;
    const bool is_round = stretch.stations.size() > 2 && share_radius(grid, stretch.stations, tolerance);
    faces[s] =
        is_round ? round_face(mesh, grid, stretch, strips[s]) : spline_face(mesh, grid, stretch, strips[s], tolerance);
  });
  std::erase_if(faces, [](const WallFace& face) { return face.triangles.empty(); });
  if (std::ranges::none_of(faces, [](const WallFace& face) { return face.patch.wall != nullptr; })) faces.clear();
  const double rounding = rounding_in(mesh, grid, covered, tolerance);
  for (WallFace& face : faces) face.rounding = rounding;
  return faces;
}

}  // namespace trueup::walls
