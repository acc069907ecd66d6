#include "pipeline/convert_scan.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "geometry/runs.hpp"
#include "pipeline/convert_by_carving.hpp"
#include "pipeline/describe.hpp"
#include "pipeline/scan_faces.hpp"
#include "pipeline/show.hpp"
#include "prepare/table.hpp"
#include "scan/cloud_samples.hpp"
#include "scan/cover.hpp"
#include "scan/flaws.hpp"
#include "scan/gaps/close_gaps.hpp"
#include "scan/islands.hpp"
#include "scan/remesh.hpp"
#include "scan/resolution.hpp"
#include "scan/segment_samples.hpp"
#include "scan/triangulate.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

using scan::Regions;
using scan::Samples;

/// The least scatter, in spacings. A remeshed model's vertices lie on the chords of an older mesh, and
/// averaging bends the faces beside an edge.
constexpr double kSmoothestMesh = 0.025;
constexpr double kSmoothestBlur = 0.05;
constexpr double kSmoothestMeans = 0.06;
constexpr double kSmoothestCloud = 0.004;
constexpr double kRoughest = 0.2;
/// In spacings: a point that is farther from its face is a stray.
constexpr double kStray = 3;
/// A share of the triangles: a loose shell with more is a body.
constexpr double kIsland = 0.05;
/// A cube with faces of six spacings has so many points.
constexpr int kFewestSure = 216;

/// The same regions on a mesh of their samples.
Regions carried_to(const Samples& vertices, const Regions& found, std::vector<int> labels) {
  Regions regions(vertices, found.noise);
  regions.all = found.all;
  regions.labels = std::move(labels);
  regions.collect();
  return regions;
}

[[noreturn]] void refuse(size_t points, const Task& task) {
  throw InputError(fmt::format("{}: its {} points lie on no surface; scan it more densely", task.source, points));
}

/// Where it must be patched to give a solid. A folded mesh may give one as it is, but with splines that takes too long
/// to find out.
std::vector<Vec3> places_to_patch(const scan::Tessellation& tessellation, const Precision& precision,
                                  const Task& task) {
  std::vector<Vec3> places = find_flaws(tessellation, precision);
  if (places.empty() || std::ranges::count(tessellation.segmentation.patches, PatchKind::spline, &MeshPatch::kind) > 0)
    return places;
  const Built solid = try_solid({tessellation.mesh, precision, task.product, task.clock}, tessellation.segmentation,
                                tessellation.segmentation);
  task.clock.start("sharpen");
  bool is_spoilt = false;
  for (const Flaw& flaw : solid.flaws) {
    // Whether a sound face can be drawn rests on its gaps, which beautifying has yet to close.
    if (flaw.harm != Flaw::Harm::spoils || (flaw.deed == kUndrawn && flaw.on_edges.empty())) continue;
    is_spoilt = true;
    places.insert(places.end(), flaw.on_edges.begin(), flaw.on_edges.end());
  }
  return is_spoilt ? places : std::vector<Vec3>{};
}

/// Computed points have no rounded edges that could spoil a face, so their regions are left alone.
scan::Tessellation tessellate_soundly(const SurfaceMesh& mesh, Regions& regions, const Precision& precision,
                                      const Task& task) {
  constexpr int kMostRounds = 4;
  for (int round = 0;; ++round) {
    scan::Tessellation tessellation = tessellate(mesh, regions, precision);
    if (round == kMostRounds || task.clock.deadline().has_passed() || regions.noise.rounding == 0) return tessellation;
    const std::vector<Vec3> places = places_to_patch(tessellation, precision, task);
    if (places.empty()) return tessellation;
    patch_flaws(regions, places);
  }
}

/// Carving takes each triangle for a point, and finds no fillets. So it is for scans that could hardly show those.
bool is_coarse(const Samples& samples) {
  constexpr double kLeastSpacing = 0.006;
  return samples.spacing > kLeastSpacing * samples.size;
}

/// How much of a scan a carving must explain: where there is nothing better, and to take the place of a few splines.
constexpr double kMostOfIt = 0.8;
constexpr double kNearlyAll = 0.97;

/// What it must explain to be preferred to these regions; infinite if they are good. One large free-form face may be
/// the designer's, but many, or surfaces that only follow a warp, are the marks of a rough scan.
double share_to_replace(const Regions& regions) {
  constexpr double kMuch = 0.08;
  constexpr int kManyPieces = 4;
  double free = 0;
  double warped = 0;
  int pieces = 0;
  for (const scan::Region& region : regions.all) {
    const double share = static_cast<double>(region.members.size()) / regions.samples.count();
    pieces += !region.surface && share > 0 ? 1 : 0;
    free += region.surface ? 0 : share;
    warped +=
        region.surface && !is_plane(*region.surface) && radius_of(*region.surface) > regions.samples.size ? share : 0;
  }
  if (free + warped < kMuch) return INFINITY;
  return pieces >= kManyPieces || warped > free ? kMostOfIt : kNearlyAll;
}

bool has_facets(const Body& body) {
  return std::ranges::any_of(body.segmentation.patches,
                             [](const MeshPatch& patch) { return patch.kind >= PatchKind::facets; });
}

/// The stages that a cloud shares with a scanned mesh. The labels are by measured point, as `sample_of` is.
Conversion convert_skin(scan::Skin skin, Regions found, std::span<const Vec3> points, std::span<const int> sample_of,
                        RepairCounts repairs, const Task& task) {
  if (skin.mesh.triangles.empty()) refuse(points.size(), task);
  task.clock.start("sharpen");
  const bool tidies = !task.options.keep_clutter && found.noise.rounding > 0;
  const int second_skins = tidies ? remove_second_skins(skin, found.samples.size) : 0;
  const int islands = remove_islands(skin, found, task.table, tidies ? kIsland : scan::kScrap);

  const int measured = skin.mesh.vertex_count();
  scan::Gaps gaps = close_gaps(skin, found, task.table);
  const Samples vertices = scan::samples_of(skin.mesh);
  Regions regions = carried_to(vertices, found, std::move(gaps.labels));
  const Precision precision = precision_of(regions);
  cover_mesh(regions, measured, precision);
  const bool may_carve = is_coarse(vertices) && regions.noise.rounding > 0;
  const double share = may_carve ? share_to_replace(regions) : INFINITY;
  if (share <= 1)
    if (auto carved = convert_by_carving(skin.mesh, share, points, repairs, task)) return std::move(*carved);
  const scan::Tessellation tessellation = tessellate_soundly(skin.mesh, regions, precision, task);
  const scan::Measurements measurements = place_measurements(points, sample_of, found, skin.sample_of, regions);
  const Support support = support_of(regions, measurements);

  const Job job{.mesh = tessellation.mesh,
                .precision = precision,
                .product = task.product,
                .clock = task.clock,
                .view = task.options.align ? std::nullopt : std::optional(View{}),
                .measured = &support};
  // The choice must not depend on the statements, since they name the faces of the one chosen.
  const bool has_choice = may_carve && share > kMostOfIt;
  Stated none({});
  Body body = make_body(job, tessellation.segmentation, nullptr, task.options, has_choice ? none : task.stated);
  if (has_choice && (!body.solid->flaws.empty() || has_facets(body)))
    if (auto carved = convert_by_carving(skin.mesh, kMostOfIt, points, repairs, task)) return std::move(*carved);
  if (has_choice && !task.stated.empty())
    body = make_body(job, tessellation.segmentation, nullptr, task.options, task.stated);
  task.clock.start("verify");
  auto [labels, distances] = compare_with_scan(*body.solid, tessellation, measurements, kStray * precision.spacing);
  std::shared_ptr<Scene> scene;
  if (task.options.keep_scene)
    scene = scene_of(task.product, {scene_body(body, {{points.begin(), points.end()}, std::move(distances)})});
  repairs.open_edges = gaps.open_edges;
  body.sight = {shares_seen(regions, measured), tessellation.segmentation.patch_of};
  Conversion conversion = describe(std::move(body), repairs);
  conversion.labels = std::move(labels);
  conversion.scene = std::move(scene);
  for (const auto& [count, what] : {std::pair{islands, "loose islands removed"},
                                    {second_skins, "second skins removed"},
                                    {gaps.bridged, "gaps in the scan bridged"},
                                    {gaps.lids, "openings closed by a flat face where the scan ends"}})
    if (count > 0) conversion.notes.push_back(fmt::format("{}: {}", what, count));
  if (found.samples.count() < kFewestSure ||
      (!found.noise.given && found.noise.scatter > kRoughest * found.samples.spacing))
    conversion.notes.emplace_back(
        "the points are too few or too scattered to show a surface, so the result is doubtful");
  note_odd_size(precision.size, conversion);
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

/// Converts a mesh at a spacing that is not its own. `vertex_of` is by point.
Conversion convert_remeshed(SurfaceMesh mesh, double spacing, std::span<const Vec3> points, std::vector<int> vertex_of,
                            const RepairCounts& repairs, const Task& task) {
  scan::Remeshed even = scan::remesh(std::move(mesh), spacing);
  for (int& vertex : vertex_of) vertex = vertex == kNone ? kNone : even.vertex_of[vertex];
  const Samples samples = scan::samples_of(even.mesh);
  task.clock.start("segment");
  Regions found =
      segment_samples(samples, estimate_noise(samples, kSmoothestBlur, task.options.tolerance), task.clock.deadline());
  return convert_skin(scan::skin_of(std::move(even.mesh), true), std::move(found), points, vertex_of, repairs, task);
}

/// By point.
std::vector<int> vertices_of(const scan::SampledCloud& cloud, const scan::Skin& skin) {
  std::vector<int> of_sample(cloud.samples.points.size(), kNone);
  for (int v = 0; v < count_of(skin.sample_of); ++v) of_sample[skin.sample_of[v]] = v;
  std::vector<int> vertices = cloud.sample_of;
  for (int& vertex : vertices) vertex = vertex == kNone ? kNone : of_sample[vertex];
  return vertices;
}

Conversion convert_measured(std::span<const Vec3> points, std::span<const Vec3> normals, const RepairCounts& repairs,
                            const Task& task) {
  task.clock.start("sample");
  scan::SampledCloud cloud = scan::sample_cloud(points);
  if (cloud.samples.points.empty()) refuse(points.size(), task);
  const auto skin_over = [&](const Regions& regions) {
    task.clock.start("mesh");
    scan::Skin skin = triangulate(regions);
    face_outward(skin, given_normals(normals, cloud));
    return skin;
  };
  const scan::Noise noise =
      estimate_noise(cloud.samples, cloud.averaged ? kSmoothestMeans : kSmoothestCloud, task.options.tolerance);
  if (task.options.detail || (noise.rounding > 0 && noise.scatter < kSmoothestBlur * cloud.samples.spacing)) {
    scan::Skin skin = skin_over(Regions(cloud.samples, noise));
    if (const auto spacing = skin.mesh.triangles.empty()
                                 ? std::nullopt
                                 : scan::spacing_for(skin.mesh, cloud.samples, task.options.detail)) {
      std::vector<int> vertex_of = vertices_of(cloud, skin);
      return convert_remeshed(std::move(skin.mesh), *spacing, points, std::move(vertex_of), repairs, task);
    }
  }
  task.clock.start("segment");
  Regions found = segment_samples(cloud.samples, noise, task.clock.deadline());
  scan::Skin skin = skin_over(found);
  return convert_skin(std::move(skin), std::move(found), points, cloud.sample_of, repairs, task);
}

std::vector<int> counting(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

Conversion convert_vertices(const SurfaceMesh& mesh, const RepairCounts& repairs, const Task& task) {
  task.clock.start("sample");
  if (mesh.vertex_count() <= 4 * scan::kMostSamples) {
    const Samples samples = scan::samples_of(mesh);
    if (const std::optional<double> spacing = scan::spacing_for(mesh, samples, task.options.detail))
      return convert_remeshed(mesh, *spacing, mesh.vertices, counting(mesh.vertex_count()), repairs, task);
    if (!is_too_noisy(samples)) {
      task.clock.start("segment");
      Regions found = segment_samples(samples, estimate_noise(samples, kSmoothestMesh, task.options.tolerance),
                                      task.clock.deadline());
      return convert_skin(scan::skin_of(mesh, true), std::move(found), mesh.vertices, counting(samples.count()),
                          repairs, task);
    }
    // Averaging a coarse one would leave too little of it.
    if (is_coarse(samples))
      if (auto carved = convert_by_carving(mesh, kMostOfIt, mesh.vertices, repairs, task)) return std::move(*carved);
  }
  std::vector<Vec3> normals(mesh.vertices.size());
  for (int t = 0; t < mesh.triangle_count(); ++t)
    for (const int v : mesh.triangles[t]) normals[v] += mesh.area_vector(t);
  return convert_measured(mesh.vertices, normals, repairs, task);
}

/// Makes the labels of the points that were kept those of all.
void label_all(Conversion& conversion, std::span<const int> kept, size_t count) {
  std::vector<int> labels(count, -1);
  for (size_t k = 0; k < kept.size(); ++k) labels[kept[k]] = conversion.labels[k];
  conversion.labels = std::move(labels);
}

/// Without the triangles that repair has added, which would pass for seen ones.
scan::Skin as_scanned(RepairedMesh& input) {
  scan::Skin skin{input.mesh, counting(input.mesh.vertex_count())};
  if (std::exchange(input.counts.closed_holes, 0) == 0) return skin;
  std::vector<bool> is_added(input.mesh.triangles.size(), true);
  for (const int t : input.triangle_of_input)
    if (t != kNone) is_added[t] = false;
  return without(std::move(skin), [&](int t) { return is_added[t]; });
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

Conversion convert_bare(const Cloud& cloud, const Task& task) {
  Conversion conversion = convert_measured(cloud.points, cloud.normals, {}, task);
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
  scan::Skin part = as_scanned(input);
  Task on_table = task;
  if (const std::optional<Tabletop> table = task.options.keep_clutter ? std::nullopt : find_table(part.mesh)) {
    on_table.table = table->plane;
    part = without(part, [&](int t) {
      return std::ranges::any_of(part.mesh.corners(t), [&](const Vec3& corner) { return table->holds(corner); });
    });
  }
  if (part.mesh.triangles.empty()) refuse(mesh.vertices.size(), task);
  Conversion conversion = convert_surface(part.mesh, input.counts, on_table);
  label_all(conversion, part.sample_of, mesh.vertices.size());
  if (on_table.table) conversion.notes.emplace_back(kTableNote);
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
