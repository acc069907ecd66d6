#include "pipeline/scan/closed_scan.hpp"

#include "construct/build_solid.hpp"
#include "pipeline/segment_once.hpp"
#include "run/parallel.hpp"
#include "scan/mesh/islands.hpp"
#include "scan/sample/remesh.hpp"
#include "scan/sharpen/cover.hpp"
#include "scan/sharpen/flaws.hpp"

namespace trueup {
namespace {

/// A share of the triangles: a loose shell with more is a body.
constexpr double kIsland = 0.05;
/// Splines of more triangles take too long to try.
constexpr int kMostTried = 800;

/// Where it must be patched to give a solid. A folded mesh may give one as it is.
std::vector<Vec3> places_to_patch(const scan::Tessellation& tessellation, const Precision& precision,
                                  const Task& task) {
  const Segmentation& segmentation = tessellation.segmentation;
  std::vector<scan::Fold> folds = find_flaws(tessellation, precision);
  const auto is_free = [&](int patch) { return segmentation.patches[patch].kind == PatchKind::spline; };
  std::vector<Vec3> places;
  if (!folds.empty() && std::ranges::count_if(segmentation.patch_of, is_free) <= kMostTried) {
    const Built solid = try_solid({tessellation.mesh, precision, task.product, task.clock}, segmentation, segmentation,
                                  Flaw::Harm::spoils);
    task.clock.start("sharpen");
    std::vector<bool> is_spoilt(segmentation.patches.size());
    for (const Flaw& flaw : solid.flaws) {
      // Whether a sound face can be drawn rests on its gaps, which beautifying has yet to close.
      if (flaw.harm != Flaw::Harm::spoils || (flaw.deed == kUndrawn && flaw.on_edges.empty())) continue;
      places.insert(places.end(), flaw.on_edges.begin(), flaw.on_edges.end());
      // A draft that stops at a spline has not been checked.
      if (!flaw.face || solid.deviations.empty()) {
        is_spoilt.assign(is_spoilt.size(), true);
        continue;
      }
      is_spoilt[solid.part.patch_of(flaw.face)] = true;
      for (const FaceId other : solid.part.neighbours_of(flaw.face)) is_spoilt[solid.part.patch_of(other)] = true;
    }
    std::erase_if(folds, [&](const scan::Fold& fold) { return !is_spoilt[fold.region]; });
  }
  for (const scan::Fold& fold : folds) places.push_back(fold.place);
  return places;
}

}  // namespace

SegmentedScan segment_vertices(const SurfaceMesh& mesh, std::unique_ptr<scan::Samples> samples, double least_scatter,
                               std::vector<int> vertex_of, const Task& task) {
  task.clock.start("segment");
  const scan::Noise noise = estimate_noise(*samples, least_scatter, task.options.tolerance);
  std::optional<scan::Regions> regions;
  scan::SampleMesh sample_mesh;
  std::optional<scan::Samples> vertices;
  // Growing the wide faces has work for one thread only, so another prepares what needs no faces.
  const auto prepare = [&] {
    sample_mesh = scan::sample_mesh_of(mesh, true);
    const auto& shells = sample_mesh.mesh.shells;
    if (shells.size() == 1 && shells[0].closed) vertices = scan::samples_of(sample_mesh.mesh);
  };
  parallel_do({[&] { regions.emplace(segment_once(*samples, noise, task)); }, prepare});
  return {std::move(samples), std::move(*regions), std::move(sample_mesh), std::move(vertex_of), std::move(vertices)};
}

SegmentedScan segment_remeshed(SurfaceMesh mesh, double spacing, std::vector<int> vertex_of, const Task& task) {
  task.clock.start("sample");
  scan::Remeshed even = scan::remesh(std::move(mesh), spacing);
  for (int& vertex : vertex_of) vertex = vertex == kNone ? kNone : even.vertex_of[vertex];
  auto samples = std::make_unique<scan::Samples>(scan::samples_of(even.mesh));
  return segment_vertices(even.mesh, std::move(samples), scan::kSmoothestBlur, std::move(vertex_of), task);
}

ClosedScan::ClosedScan(SegmentedScan segmented, const Task& task)
    : found(std::move(segmented)), regions(vertices, found.regions.noise) {
  task.clock.start("sharpen");
  for (int v = 0; v < found.sample_mesh.mesh.vertex_count(); ++v)
    found.sample_mesh.mesh.vertices[v] = found.samples->points[found.sample_mesh.sample_of[v]];
  const bool is_measured = found.regions.noise.rounding > 0;
  const bool tidies = !task.options.keep_clutter && is_measured;
  duplicate_layers = tidies ? remove_duplicate_layers(found.sample_mesh, found.samples->size) : 0;
  islands = remove_islands(found.sample_mesh, found.regions, task.table, tidies ? kIsland : scan::kScrap);
  measured = found.sample_mesh.mesh.vertex_count();
  gaps = close_gaps(found.sample_mesh, found.regions, task.table);
  const bool is_unchanged = found.vertices && found.samples->shifts.empty();
  vertices = is_unchanged ? std::move(*found.vertices) : scan::samples_of(found.sample_mesh.mesh);
  regions.all = found.regions.all;
  regions.labels = std::move(gaps.labels);
  regions.collect();
  precision = precision_of(regions);
  cover_mesh(regions, measured, precision);
}

bool ClosedScan::is_sound(const Task& task) {
  if (!tessellation_) {
    task.clock.start("sharpen");
    tessellation_ = tessellate(found.sample_mesh.mesh, regions, precision);
    // Computed points have no rounded edges that could spoil a face, so their regions are left alone.
    const bool may_patch = regions.noise.rounding > 0 && !task.clock.deadline().has_passed();
    to_patch_ = may_patch ? places_to_patch(*tessellation_, precision, task) : std::vector<Vec3>{};
  }
  return to_patch_.empty();
}

const scan::Tessellation& ClosedScan::patched(const Task& task) {
  constexpr int kMostRounds = 4;
  for (int round = 0; round < kMostRounds && !is_sound(task); ++round) patch(to_patch_, 2);
  if (!tessellation_) tessellation_ = tessellate(found.sample_mesh.mesh, regions, precision);
  return *tessellation_;
}

void ClosedScan::patch(std::span<const Vec3> places, int rings) {
  patch_flaws(regions, places, rings);
  tessellation_.reset();
}

bool ClosedScan::keep_bores_and_crisp_faces() {
  tessellation_.reset();
  return scan::keep_bores_and_crisp_faces(regions);
}

double ClosedScan::free_form_share() const {
  double share = 0;
  for (const scan::Region& region : regions.all)
    if (!region.surface) share += static_cast<double>(region.members.size()) / vertices.count();
  return share;
}

int ClosedScan::count_primitives() const {
  const auto neighbours = regions.neighbours();
  return static_cast<int>(std::ranges::count_if(regions.smallest_first(), [&](int r) {
    return std::ranges::all_of(neighbours[r], [&](const auto& other) { return regions.has_surface(other.first); });
  }));
}

}  // namespace trueup
