#include "pipeline/scan/convert_by_carving.hpp"

#include <fmt/format.h>

#include <numeric>

#include "geometry/point_index.hpp"
#include "geometry/primitive_ops.hpp"
#include "pipeline/output/body_styles.hpp"
#include "pipeline/output/describe.hpp"
#include "pipeline/output/show.hpp"
#include "pipeline/scan/scan_faces.hpp"
#include "prepare/error_model.hpp"
#include "scan/carve/carve.hpp"

namespace trueup {
namespace {

/// Shares of the size.
constexpr double kReach = 0.005;
constexpr double kDetail = 0.03;
constexpr double kExact = 1e-7;
constexpr double kLoose = 6e-5;
/// So much of the solid's area must lie within two reaches of the scan. Else it may close what is open, such as a cup,
/// or stand for a cast shape by its corners.
constexpr double kLeastSeen = 0.9;

/// Points all over a mesh, with the triangle and the area that each stands for.
struct Spread {
  std::vector<Vec3> points;
  std::vector<int> triangles;
  std::vector<double> areas;
};

Spread spread_over(const SurfaceMesh& mesh, double spacing) {
  Spread spread;
  for (int t = 0; t < mesh.triangle_count(); ++t) {
    const auto [a, b, c] = mesh.corners(t);
    const double area = norm(mesh.area_vector(t));
    const int count = 1 + static_cast<int>(area / square(spacing));
    for (int i = 0; i < count; ++i) {
      spread.points.push_back(
          mix(a, mix(b, c, wrapped(0.5 + i * std::numbers::phi, 0, 1)), std::sqrt((i + 0.5) / count)));
      spread.triangles.push_back(t);
      spread.areas.push_back(area / count);
    }
  }
  return spread;
}

/// Finds the carving's triangle that is nearest to a point, to within the spacing.
class Nearest {
 public:
  Nearest(const SurfaceMesh& mesh, double spacing) : spread_(spread_over(mesh, spacing)), index_(spread_.points) {}

  /// With its distance.
  std::pair<int, double> to(const Vec3& point) const {
    const int i = index_.nearest(point);
    return {spread_.triangles[i], norm(spread_.points[i] - point)};
  }

 private:
  Spread spread_;
  PointIndex index_;
};

double mean_thickness(const SurfaceMesh& mesh) {
  double volume = 0;
  double area = 0;
  for (int t = 0; t < mesh.triangle_count(); ++t) {
    volume += dot(mesh.corners(t)[0] - mesh.vertices[0], mesh.area_vector(t)) / 3;
    area += norm(mesh.area_vector(t));
  }
  return 2 * volume / area;
}

struct Evidence {
  Support support;
  double explained = 0;  ///< The share of the scan's area.
  double scatter = 0;    ///< Of the points that support a face.
};

/// A real face is off as a whole, so its slack does not shrink with the number of its points. Those are put on the
/// carved surface, since a face that is fitted to them alone would leave the frame.
Evidence weigh(const cells::Carving& carving, const Nearest& nearest, const cells::OrientedPoints& oriented,
               double reach) {
  constexpr double kAlong = 0.85;
  constexpr double kSlackPerRms = 1.5;
  constexpr double kShareOfWall = 0.06;
  constexpr size_t kFewestPoints = 12;
  const double most_slack = kShareOfWall * mean_thickness(carving.mesh);
  const Segmentation& faces = carving.segmentation;
  Evidence evidence{Support(faces.patches.size())};
  std::vector<double> squares(faces.patches.size());
  for (int s = 0; s < oriented.count(); ++s) {
    const auto [t, distance] = nearest.to(oriented.centres[s]);
    const int patch = faces.patch_of[t];
    const double height = distance_to(faces.patches[patch].primitive, oriented.centres[s]);
    if (height > 2 * reach || distance > 3 * reach) continue;
    evidence.explained += oriented.areas[s] / oriented.area;
    if (height > reach || dot(normalized(carving.mesh.area_vector(t)), oriented.normals[s]) < kAlong) continue;
    evidence.support[patch].points.push_back(projected(faces.patches[patch].primitive, oriented.centres[s]));
    squares[patch] += square(height);
  }
  const auto triangles = triangles_by_patch(faces);
  size_t count = 0;
  for (size_t patch = 0; patch < squares.size(); ++patch) {
    FaceSupport& own = evidence.support[patch];
    count += own.points.size();
    const double rms = std::sqrt(squares[patch] / std::max(1, count_of(own.points)));
    own.slack = std::max(reach / 3, std::min(kSlackPerRms * rms, most_slack));
    if (own.points.size() >= kFewestPoints) continue;
    own.slack = reach;
    for (const Vec3& point : carving.mesh.points_of(triangles[patch]))
      own.points.push_back(projected(faces.patches[patch].primitive, point));
  }
  evidence.scatter =
      std::sqrt(std::reduce(squares.begin(), squares.end()) / static_cast<double>(std::max<size_t>(1, count)));
  return evidence;
}

/// The shares of the carving's area that lie near the scan.
struct Seen {
  std::vector<double> by_patch;
  double of_all = 0;
};

Seen measure_seen(const cells::Carving& carving, const cells::OrientedPoints& oriented, double reach) {
  const PointIndex index(oriented.centres);
  const Spread spread = spread_over(carving.mesh, 4 * reach);
  Seen seen{std::vector<double>(carving.segmentation.patches.size())};
  std::vector<double> areas(seen.by_patch.size());
  for (size_t i = 0; i < spread.points.size(); ++i) {
    const int s = index.nearest(spread.points[i]);
    const int patch = carving.segmentation.patch_of[spread.triangles[i]];
    const Vec3 offset = spread.points[i] - oriented.centres[s];
    const bool is_seen = std::abs(dot(offset, oriented.normals[s])) < 2 * reach &&
                         norm(offset) < 2 * (reach + std::sqrt(oriented.areas[s]));
    seen.by_patch[patch] += is_seen ? spread.areas[i] : 0;
    areas[patch] += spread.areas[i];
  }
  seen.of_all = std::reduce(seen.by_patch.begin(), seen.by_patch.end()) / std::reduce(areas.begin(), areas.end());
  for (size_t patch = 0; patch < areas.size(); ++patch) seen.by_patch[patch] /= areas[patch] > 0 ? areas[patch] : 1;
  return seen;
}

struct Attempt {
  bool is_promising = false;
  std::optional<Conversion> conversion;
};

Attempt carve_at(const cells::OrientedPoints& oriented, const cells::Scales& scales, double least_share,
                 std::span<const Vec3> points, const RepairCounts& repairs, const Task& task) {
  task.clock.start("segment");
  std::optional<cells::Carving> carving = carve(oriented, scales);
  if (!carving) return {true};
  const Nearest nearest(carving->mesh, 2 * scales.reach);
  const Evidence evidence = weigh(*carving, nearest, oriented, scales.reach);
  Seen seen = measure_seen(*carving, oriented, scales.reach);
  if (evidence.explained < least_share || seen.of_all < kLeastSeen) return {};

  scan::Tessellation tessellation{std::move(carving->mesh), std::move(carving->segmentation)};
  const Job job{.mesh = tessellation.mesh,
                .precision = {scales.size, kExact * scales.size, kLoose * scales.size, tessellation.segmentation.sag},
                .product = task.product,
                .clock = task.clock,
                .view = task.options.align ? std::nullopt : std::optional(View{}),
                .measured = &evidence.support,
                .may_step_down = false};
  // The choice must not depend on the statements, since they name the faces of the one chosen.
  UserConstraints none({});
  Body body = make_body(job, tessellation.segmentation, nullptr, task.options, none);
  if (!body.solid->flaws.empty()) return {true};
  if (!task.user_constraints.empty())
    body = make_body(job, tessellation.segmentation, nullptr, task.options, task.user_constraints);

  task.clock.start("verify");
  scan::Measurements measurements{points, std::vector<int>(points.size(), kNone),
                                  std::vector<int>(points.size(), kNone)};
  for (size_t i = 0; i < points.size(); ++i)
    if (std::isfinite(norm(points[i])))
      measurements.region_of[i] = tessellation.segmentation.patch_of[nearest.to(points[i]).first];
  auto [labels, distances] = compare_with_scan(*body.solid, tessellation, measurements, INFINITY);
  std::shared_ptr<Scene> scene;
  if (task.options.keep_scene)
    scene = scene_of(task.product, {scene_body(body, {{points.begin(), points.end()}, std::move(distances)})});
  body.coverage = {std::move(seen.by_patch), tessellation.segmentation.patch_of, true};
  RepairCounts closed = repairs;
  closed.open_edges = 0;
  style_scan(body, task);
  Conversion conversion = describe(std::move(body), closed);
  conversion.labels = std::move(labels);
  conversion.scene = std::move(scene);
  conversion.notes.push_back(
      fmt::format("the scan is rough, so its faces were extended to sharp edges; {:.0f}% of it lies over {:.2g} mm "
                  "from them, and is left out",
                  100 * (1 - evidence.explained), 2 * scales.reach));
  note_odd_size(scales.size, task.states_unit, conversion);
  conversion.summary.tolerance = scales.reach;
  conversion.summary.scan = {evidence.scatter, std::sqrt(2 * oriented.area / oriented.count())};
  return {true, std::move(conversion)};
}

}  // namespace

std::optional<Conversion> convert_by_carving(const SurfaceMesh& sample_mesh, double least_share,
                                             std::span<const Vec3> points, const RepairCounts& repairs,
                                             const Task& task) {
  const cells::OrientedPoints oriented(sample_mesh);
  const double size = size_of(sample_mesh);
  // Small faces are what spoils a solid, so each try is coarser.
  for (const double coarseness : {1.0, 1.3, 1.7, 2.2}) {
    if (task.clock.deadline().has_passed()) break;
    const double reach = task.options.tolerance.value_or(kReach * std::sqrt(coarseness) * size);
    Attempt attempt = carve_at(oriented, {size, reach, coarseness * task.options.detail.value_or(kDetail * size)},
                               least_share, points, repairs, task);
    if (attempt.conversion || !attempt.is_promising) return std::move(attempt.conversion);
  }
  return std::nullopt;
}

}  // namespace trueup
