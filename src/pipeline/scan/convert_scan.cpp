#include "pipeline/scan/convert_scan.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "geometry/point_index.hpp"
#include "geometry/runs.hpp"
#include "pipeline/output/body_styles.hpp"
#include "pipeline/output/describe.hpp"
#include "pipeline/output/show.hpp"
#include "pipeline/scan/convert_by_carving.hpp"
#include "pipeline/scan/scan_model.hpp"
#include "pipeline/segment_once.hpp"
#include "prepare/table.hpp"
#include "scan/mesh/crust.hpp"
#include "scan/mesh/triangulate.hpp"
#include "scan/sample/cloud_samples.hpp"
#include "scan/sample/resolution.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

using scan::Regions;
using scan::Samples;

constexpr double kRoughest = 0.2;
/// In spacings: a point that is farther from its face is a stray.
constexpr double kStray = 3;
/// A cube with faces of six spacings has so many points.
constexpr int kFewestSure = 216;

[[noreturn]] void refuse(size_t points, const Task& task) {
  throw InputError(fmt::format("{}: its {} points lie on no surface; scan it more densely", task.source, points));
}

/// Carving takes each triangle for a point, and finds no fillets. So it is for scans that could hardly show those.
bool is_coarse(const Samples& samples, double points_per_sample = 1) {
  constexpr double kLeastSpacing = 0.006;
  return samples.spacing > kLeastSpacing * samples.size * std::sqrt(points_per_sample);
}

/// How much of a scan a carving must explain: where there is nothing better, and to take the place of a few splines.
constexpr double kMostOfIt = 0.8;
constexpr double kNearlyAll = 0.97;
constexpr int kManyPieces = 4;

/// What it must explain to be preferred to these regions; infinite if they are good. One large free-form face may be
/// the designer's, but many, or surfaces that only follow a warp or an eased edge, are the marks of a rough scan. In
/// one that was finer before it was remeshed, small ones are its small features.
double share_to_replace(const Regions& regions, bool was_coarse) {
  constexpr double kMuch = 0.08;
  constexpr double kTightest = 2.5;  // spacings
  double free = 0;
  double warped = 0;
  int pieces = 0;
  bool has_eased_edge = false;
  for (const scan::Region& region : regions.all) {
    const double share = static_cast<double>(region.members.size()) / regions.samples.count();
    pieces += !region.surface && share > 0 ? 1 : 0;
    free += region.surface ? 0 : share;
    has_eased_edge |= region.surface && share > 0 && !region.drilled &&
                      radius_of(*region.surface) < kTightest * regions.samples.spacing;
    warped +=
        region.surface && !is_plane(*region.surface) && radius_of(*region.surface) > regions.samples.size ? share : 0;
  }
  if (free + warped < kMuch && !was_coarse) return INFINITY;
  if (pieces >= kManyPieces) return kMostOfIt;
  if (free + warped < kMuch) return has_eased_edge ? kNearlyAll : INFINITY;
  return warped > free ? kMostOfIt : kNearlyAll;
}

bool is_faulty(const Body& body) {
  return !body.solid->flaws.empty() || std::ranges::any_of(body.segmentation.patches, [](const MeshPatch& patch) {
    return patch.kind >= PatchKind::facets;
  });
}

/// Whether it is faulty, or has a spline for every few faces.
bool is_rough(const Body& body) {
  const auto splines = std::ranges::count(body.segmentation.patches, PatchKind::spline, &MeshPatch::kind);
  return is_faulty(body) || (splines >= kManyPieces && 4 * splines > body.solid->part.faces.size());
}

/// The shares of a spacing that are tried next: of one that was chosen, and of the scan's own.
constexpr std::array kAboutRemeshed{0.82, 1.12, 1.4, 0.65};
constexpr std::array kAboveOwn{1.2, 1.6};
/// And of any spacing that gave a faulty solid.
constexpr std::array kCoarser{1.8, 2.4};

/// A mesh that a scan can be read from again.
struct Source {
  const SurfaceMesh& mesh;
  std::vector<int> vertex_of;  ///< By measured point.
};

/// By point.
std::vector<int> vertices_of(const scan::SampleMesh& sample_mesh, std::vector<int> sample_of, int samples) {
  std::vector<int> of_sample(samples, kNone);
  for (int v = 0; v < count_of(sample_mesh.sample_of); ++v) of_sample[sample_mesh.sample_of[v]] = v;
  for (int& vertex : sample_of) vertex = vertex == kNone ? kNone : of_sample[vertex];
  return sample_of;
}

/// With more of it free-form, that is the part's shape, which no other spacing changes.
constexpr double kMostScraps = 0.02;

bool is_clear(ClosedScan& reading, const Task& task) {
  return reading.gaps.open_edges == 0 && reading.free_form_share() == 0 && reading.is_sound(task);
}

/// At a share of the first reading's spacing. Null unless that is clear, and has so many primitives.
std::unique_ptr<ClosedScan> read_again(const ClosedScan& first, const Source& source, double share, double fewest,
                                       const Task& task) {
  constexpr double kMostReread = 250'000;  // samples
  if (task.clock.deadline().has_passed() || first.measured > kMostReread * square(share)) return nullptr;
  SegmentedScan found = segment_remeshed(source.mesh, share * first.found.samples->spacing, source.vertex_of, task);
  if (found.sample_mesh.mesh.triangles.empty()) return nullptr;
  auto other = std::make_unique<ClosedScan>(std::move(found), task);
  return other->count_primitives() >= fewest && is_clear(*other, task) ? std::move(other) : nullptr;
}

/// A feature about as wide as the spacing is neither a face nor a sharp edge, and leaves a scrap of free-form or a
/// fold. At another spacing it is one or the other. `shares` are those of the first reading's to try.
std::unique_ptr<ClosedScan> read_clearly(std::unique_ptr<ClosedScan> first, const Source& source,
                                         std::span<const double> shares, const Task& task) {
  if (first->regions.noise.rounding == 0 || first->gaps.open_edges > 0 || first->free_form_share() > kMostScraps ||
      is_clear(*first, task))
    return first;
  constexpr double kFewestKept = 0.75;
  for (const double share : shares)
    if (auto other = read_again(*first, source, share, kFewestKept * first->count_primitives(), task)) return other;
  return first;
}

/// Whether it has left out nothing that stands well clear of its faces.
bool follows_scan(ScanModel& model) {
  constexpr double kFarthest = 0.007;  // of the size
  constexpr double kMostStrays = 1e-4;
  const std::vector<float> distances =
      compare_with_scan(*model.body.solid, model.tessellation, model.measurements, INFINITY).distances;
  const auto far =
      std::ranges::count_if(distances, [&](float distance) { return distance > kFarthest * model.precision.size; });
  return static_cast<double>(far) <= kMostStrays * count_of(distances);
}

/// A solid without its smallest faces is of more use than one that they spoil. So `reading` may give way to a coarser
/// one, unless the detail was given.
std::unique_ptr<ScanModel> model_of(std::unique_ptr<ClosedScan>& reading, const Source& source,
                                    std::span<const Vec3> points, const Task& task) {
  const bool may_coarsen =
      reading->regions.noise.rounding > 0 && !task.options.detail && reading->free_form_share() <= kMostScraps;
  const bool should_be_closed = reading->gaps.open_edges > 0 && task.table;
  auto model = std::make_unique<ScanModel>(*reading, points, task);
  if (!may_coarsen || !(should_be_closed || is_faulty(model->body)))
    return with_flaws_patched(std::move(model), *reading, task);
  for (const double share : kCoarser) {
    std::unique_ptr<ClosedScan> coarser = read_again(*reading, source, share, 0, task);
    if (!coarser) continue;
    auto other = std::make_unique<ScanModel>(*coarser, points, task);
    if (is_faulty(other->body) || !follows_scan(*other)) continue;
    model.reset();
    reading = std::move(coarser);
    return other;
  }
  return with_flaws_patched(std::move(model), *reading, task);
}

/// The stages that a cloud shares with a scanned mesh. The labels are by measured point. `shares` are those of its
/// spacing at which `source` may be read again.
Conversion convert_sample_mesh(SegmentedScan segmented, const Source& source, std::span<const double> shares,
                               std::span<const Vec3> points, RepairCounts repairs, const Task& task) {
  if (segmented.sample_mesh.mesh.triangles.empty()) refuse(points.size(), task);
  auto reading = std::make_unique<ClosedScan>(std::move(segmented), task);
  const bool may_carve = is_coarse(reading->vertices) && reading->regions.noise.rounding > 0;
  double tried = may_carve ? INFINITY : 0;
  const auto carve = [&](double share) -> std::optional<Conversion> {
    if (share >= tried) return std::nullopt;
    return convert_by_carving(reading->found.sample_mesh.mesh, tried = share, points, repairs, task);
  };
  const bool was_coarse = is_coarse(reading->vertices, 1.0 * source.mesh.vertex_count() / reading->measured);
  double share = share_to_replace(reading->regions, was_coarse);
  if (may_carve && share == kNearlyAll && !reading->is_sound(task)) share = kMostOfIt;
  if (auto carved = carve(share)) return std::move(*carved);
  reading = read_clearly(std::move(reading), source, shares, task);
  if (may_carve) reading->patched(task);
  // Patches count as pieces too, and a solid with many takes long to check.
  if (auto carved = carve(share_to_replace(reading->regions, was_coarse))) return std::move(*carved);
  const std::unique_ptr<ScanModel> model = model_of(reading, source, points, task);
  if (auto carved = is_rough(model->body) ? carve(kMostOfIt) : std::nullopt) return std::move(*carved);
  model->obey_statements(task);
  task.clock.start("verify");
  Body& body = model->body;
  const Regions& found = reading->found.regions;
  const scan::Gaps& gaps = reading->gaps;
  auto [labels, distances] =
      compare_with_scan(*body.solid, model->tessellation, model->measurements, kStray * model->precision.spacing);
  std::shared_ptr<Scene> scene;
  if (task.options.keep_scene)
    scene = scene_of(task.product, {scene_body(body, {{points.begin(), points.end()}, std::move(distances)})});
  repairs.open_edges = gaps.open_edges;
  body.coverage = {model->shares_seen, model->tessellation.segmentation.patch_of};
  style_scan(body, task);
  Conversion conversion = describe(std::move(body), repairs);
  conversion.labels = std::move(labels);
  conversion.scene = std::move(scene);
  for (const auto& [count, what] : {std::pair{reading->islands, "loose islands removed"},
                                    {reading->duplicate_layers, "second skins removed"},
                                    {gaps.bridged, "gaps in the scan bridged"},
                                    {gaps.lids, "openings closed by a flat face where the scan ends"}})
    if (count > 0) conversion.notes.push_back(fmt::format("{}: {}", what, count));
  if (found.samples.count() < kFewestSure ||
      (!found.noise.given && found.noise.scatter > kRoughest * found.samples.spacing)) {
    const auto is_analytic = [](const FaceReport& face) { return face.primitive.has_value(); };
    if (!conversion.summary.flaw.empty() && std::ranges::none_of(conversion.faces, is_analytic))
      refuse(points.size(), task);
    conversion.notes.emplace_back(
        "the points are too few or too scattered to show a surface, so the result is doubtful");
  }
  note_odd_size(model->precision.size, task.states_unit, conversion);
  conversion.summary.tolerance = found.noise.limit();
  conversion.summary.scan = {found.noise.scatter, found.samples.spacing};
  return conversion;
}

/// By sample; none if the points have none.
std::vector<Vec3> given_normals(std::span<const Vec3> normals, const scan::SampledCloud& cloud) {
  std::vector<Vec3> sums(normals.empty() ? 0 : cloud.samples.points.size());
  for (size_t i = 0; i < normals.size(); ++i)
    if (cloud.sample_of[i] != kNone && std::isfinite(norm(normals[i]))) sums[cloud.sample_of[i]] += normals[i];
  return std::ranges::count(sums, Vec3{}) == std::ssize(sums) ? std::vector<Vec3>{} : sums;
}

Conversion convert_remeshed(const Source& source, double spacing, std::span<const Vec3> points,
                            const RepairCounts& repairs, const Task& task) {
  SegmentedScan segmented = segment_remeshed(source.mesh, spacing, source.vertex_of, task);
  return convert_sample_mesh(std::move(segmented), source, kAboutRemeshed, points, repairs, task);
}

std::vector<int> counting(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

/// None if the mesh is so noisy that its points must be averaged. `vertex_of` is by point.
std::optional<Conversion> convert_linked(const SurfaceMesh& mesh, std::vector<int> vertex_of,
                                         std::span<const Vec3> points, const RepairCounts& repairs, const Task& task) {
  auto samples = std::make_unique<Samples>(scan::samples_of(mesh));
  std::optional<double> spacing;
  bool is_noisy = false;
  parallel_do({[&] { spacing = spacing_for(mesh, *samples, task.options.detail); },
               [&] { is_noisy = is_too_noisy(*samples); }});
  if (spacing) return convert_remeshed({mesh, std::move(vertex_of)}, *spacing, points, repairs, task);
  if (!is_noisy) {
    const Source source{mesh, std::move(vertex_of)};
    return convert_sample_mesh(segment_vertices(mesh, std::move(samples), scan::kSmoothestMesh, source.vertex_of, task),
                               source, kAboveOwn, points, repairs, task);
  }
  // Averaging a coarse one would leave too little of it.
  return is_coarse(*samples) ? convert_by_carving(mesh, kMostOfIt, points, repairs, task) : std::nullopt;
}

/// The walls of a coarse cloud may be so thin that a point's neighbours lie on both sides, which looks like noise.
std::optional<Conversion> convert_crust(const scan::SampledCloud& cloud, std::span<const Vec3> points,
                                        const Task& task) {
  if (!is_coarse(cloud.samples) || estimate_noise(cloud.samples, scan::kSmoothestCloud, {}).rounding == 0)
    return std::nullopt;
  task.clock.start("mesh");
  const std::optional<SurfaceMesh> mesh = crust_of(cloud.samples);
  task.clock.start("sample");
  if (!mesh) return std::nullopt;
  const PointIndex index(mesh->vertices);
  std::vector<int> vertex_of = cloud.sample_of;
  for (int& vertex : vertex_of) vertex = vertex == kNone ? kNone : index.nearest(cloud.samples.points[vertex]);
  return convert_linked(*mesh, std::move(vertex_of), points, {}, task);
}

Conversion convert_measured(scan::SampledCloud linked, std::span<const Vec3> points, std::span<const Vec3> normals,
                            const RepairCounts& repairs, const Task& task) {
  scan::SampledCloud cloud = downsample(std::move(linked));
  if (cloud.samples.points.empty()) refuse(points.size(), task);
  const std::vector<Vec3> outward = given_normals(normals, cloud);
  auto samples = std::make_unique<Samples>(std::move(cloud.samples));
  const auto mesh_over = [&](const Regions& regions) {
    task.clock.start("mesh");
    scan::SampleMesh sample_mesh = triangulate(regions);
    face_outward(sample_mesh, outward);
    return sample_mesh;
  };
  const scan::Noise noise =
      estimate_noise(*samples, cloud.averaged ? scan::kSmoothestMeans : scan::kSmoothestCloud, task.options.tolerance);
  // Smoothed points may have edges that are rounded over several spacings, which only a mesh tells.
  if (task.options.detail ||
      (noise.rounding > 0 && noise.waviness > 0 && noise.finest < scan::kSmoothestBlur * samples->spacing)) {
    scan::SampleMesh sample_mesh = mesh_over(Regions(*samples, noise));
    if (const auto spacing = sample_mesh.mesh.triangles.empty()
                                 ? std::nullopt
                                 : spacing_for(sample_mesh.mesh, *samples, task.options.detail)) {
      std::vector<int> vertex_of = vertices_of(sample_mesh, std::move(cloud.sample_of), samples->count());
      return convert_remeshed({sample_mesh.mesh, std::move(vertex_of)}, *spacing, points, repairs, task);
    }
  }
  task.clock.start("segment");
  Regions found = segment_once(*samples, noise, task);
  const scan::SampleMesh sample_mesh = mesh_over(found);
  const Source source{sample_mesh.mesh, vertices_of(sample_mesh, cloud.sample_of, samples->count())};
  return convert_sample_mesh({std::move(samples), std::move(found), sample_mesh, std::move(cloud.sample_of)}, source,
                             kAboveOwn, points, repairs, task);
}

Conversion convert_vertices(const SurfaceMesh& mesh, const RepairCounts& repairs, const Task& task) {
  task.clock.start("sample");
  if (mesh.vertex_count() <= 4 * scan::kMostSamples)
    if (auto conversion = convert_linked(mesh, counting(mesh.vertex_count()), mesh.vertices, repairs, task))
      return std::move(*conversion);
  std::vector<Vec3> normals(mesh.vertices.size());
  for (int t = 0; t < mesh.triangle_count(); ++t)
    for (const int v : mesh.triangles[t]) normals[v] += mesh.area_vector(t);
  return convert_measured(scan::link_cloud(mesh.vertices), mesh.vertices, normals, repairs, task);
}

/// Makes the labels of the points that were kept those of all.
void label_all(Conversion& conversion, std::span<const int> kept, size_t count) {
  std::vector<int> labels(count, -1);
  for (size_t k = 0; k < kept.size(); ++k) labels[kept[k]] = conversion.labels[k];
  conversion.labels = std::move(labels);
}

constexpr const char* kTableNote = "the table that the part stood on was removed; --keep-clutter keeps it";

/// The labels are by vertex.
Conversion convert_surface(const SurfaceMesh& mesh, const RepairCounts& repairs, const Task& task) {
  Conversion conversion = convert_vertices(mesh, repairs, task);
  if (conversion.scene) conversion.scene->bodies[0].input.triangles = mesh.triangles;
  if (const auto strays = std::ranges::count(conversion.labels, -1); strays > 0)
    conversion.notes.push_back(fmt::format("vertices of scraps and spikes left out: {}", strays));
  return conversion;
}

Conversion convert_above(const Tabletop& table, const RepairedMesh& input, Task task) {
  const SurfaceMesh& mesh = input.mesh;
  task.table = table.plane;
  const scan::SampleMesh part = scan::without({mesh, counting(mesh.vertex_count())}, [&](int t) {
    return std::ranges::any_of(mesh.corners(t), [&](const Vec3& corner) { return table.holds(corner); });
  });
  if (part.mesh.triangles.empty()) refuse(mesh.vertices.size(), task);
  Conversion conversion = convert_surface(part.mesh, input.counts, task);
  label_all(conversion, part.sample_of, mesh.vertices.size());
  conversion.notes.emplace_back(kTableNote);
  return conversion;
}

Conversion convert_bare(const Cloud& cloud, const Task& task) {
  scan::SampledCloud linked = scan::link_cloud(cloud.points);
  std::optional<Conversion> by_crust = convert_crust(linked, cloud.points, task);
  Conversion conversion =
      by_crust ? std::move(*by_crust) : convert_measured(std::move(linked), cloud.points, cloud.normals, {}, task);
  const auto missed =
      std::ranges::count_if(cloud.points, [](const Vec3& point) { return std::isnan(dot(point, point)); });
  const auto strays = std::ranges::count(conversion.labels, -1) - missed;
  if (missed > 0) conversion.notes.push_back(fmt::format("points that are no numbers skipped: {}", missed));
  if (strays > 0) conversion.notes.push_back(fmt::format("stray points left out: {}", strays));
  return conversion;
}

}  // namespace

Conversion convert_scan(RepairedMesh input, const Task& task) {
  task.clock.start("sample");
  const SurfaceMesh& mesh = input.mesh;
  const std::optional<Tabletop> table = task.options.keep_clutter ? std::nullopt : find_table(mesh);
  Conversion conversion = table ? convert_above(*table, input, task) : convert_surface(mesh, input.counts, task);
  for (int& label : input.triangle_of_input) {
    if (label == kNone) continue;
    const auto [a, b, c] = mesh.triangles[label];
    label = conversion.labels[conversion.labels[b] == conversion.labels[c] ? b : a];
  }
  conversion.labels = std::move(input.triangle_of_input);
  return conversion;
}

Conversion convert_points(const Cloud& cloud, const Task& task) {
  task.clock.start("sample");
  const std::optional<Tabletop> table = task.options.keep_clutter ? std::nullopt : find_table(cloud.points);
  if (!table) return convert_bare(cloud, task);
  const std::vector<int> kept =
      select_indices(count_of(cloud.points), [&](int i) { return !table->holds(cloud.points[i]); });
  Cloud part;
  for (const int i : kept) {
    part.points.push_back(cloud.points[i]);
    if (!cloud.normals.empty()) part.normals.push_back(cloud.normals[i]);
  }
  Task on_table = task;
  on_table.table = table->plane;
  Conversion conversion = convert_bare(part, on_table);
  label_all(conversion, kept, cloud.points.size());
  conversion.notes.emplace_back(kTableNote);
  return conversion;
}

}  // namespace trueup
