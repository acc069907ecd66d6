#include "pipeline/build_solid.hpp"

#include <map>

#include "brep/placement.hpp"
#include "brep/read_in_batches.hpp"
#include "brep/seams.hpp"
#include "brep/write_step.hpp"
#include "geometry/parallel.hpp"
#include "intent/natural_frame.hpp"
#include "model/collisions.hpp"
#include "model/edge_curves.hpp"
#include "model/follow.hpp"
#include "model/snap.hpp"
#include "model/spline_faces.hpp"
#include "model/swept_faces.hpp"
#include "model/trace_topology.hpp"

namespace trueup {
namespace {

/// Faces fall back one by one until the file has been read so often, or so much of it in all.
constexpr int kMostReads = 24;
constexpr size_t kMostBytesRead = 16'000'000;

constexpr const char* kUnsound = "the solid was invalid with it";

/// The splines fitted so far. A face keeps its own while its triangles and edges stay the same.
class SplineCache {
 public:
  std::vector<Fault> fit_all(Part& part) {
    std::vector<FaceId> wanted;
    for (const FaceId id : part.faces.ids()) {
      Face& face = part.faces[id];
      if (face.primitive || face.spline) continue;
      if (const auto known = fits_.find(key_of(part, face)); known != fits_.end()) face.spline = known->second;
      if (!face.spline) wanted.push_back(id);
    }
    parallel_for(count_of(wanted),
                 [&](int i) { part.faces[wanted[i]].spline = fit_spline_face(part, part.faces[wanted[i]]); });
    std::vector<Fault> faults;
    for (const FaceId id : wanted) {
      fits_[key_of(part, part.faces[id])] = part.faces[id].spline;
      if (!part.faces[id].spline) faults.push_back({id, "neither a primitive nor a spline fits it"});
    }
    return faults;
  }

 private:
  /// The first triangle, the number of triangles, and the number of the mesh's edges along straight edges.
  using Key = std::array<size_t, 3>;

  static Key key_of(const Part& part, const Face& face) {
    size_t straight = 0;
    for (const Loop& loop : face.loops)
      for (const Coedge& coedge : loop)
        if (part.edges[coedge.edge].curve.is_line()) straight += part.edges[coedge.edge].half_edges.size();
    return {static_cast<size_t>(face.triangles[0]), face.triangles.size(), straight};
  }

  std::map<Key, std::shared_ptr<const FittedSpline>> fits_;
};

/// A scan's vertices are too rough to show a sweep.
void fit_sweeps(Part& part, const Segmentation& segmentation) {
  if (part.precision.is_scan()) return;
  parallel_for(part.faces.size(), [&](int i) {
    Face& face = part.faces[{i}];
    if (const MeshPatch& patch = segmentation.patches[face.patch];
        patch.kind == PatchKind::spline && patch.may_be_swept)
      face.spline = fit_swept_face(part, face);
  });
}

void name_faces(Solid& solid, const Segmentation& segmentation) {
  std::map<int, int> id_of_patch;
  for (const Face& face : solid.part.faces) {
    const int id = id_of_patch.try_emplace(face.patch, count_of(id_of_patch)).first->second;
    solid.reported_as.push_back(id);
    solid.names.push_back(face_name(solid.first_id + id));
    const std::string& feature = segmentation.patches[face.patch].feature;
    solid.titles.push_back(solid.names.back() + (feature.empty() ? "" : " ") + feature);
  }
}

std::vector<FaceDeviation> measure_faces(const Part& part) {
  std::vector<FaceDeviation> deviations(part.faces.size());
  parallel_for(part.faces.size(), [&](int i) { deviations[i] = measure_deviation(part, part.faces[{i}]); });
  return deviations;
}

/// Stops at the first check that finds faults, and returns them.
std::vector<Fault> build_and_verify(Solid& solid, const Job& job, SplineCache& splines, bool must_write) {
  Part& part = solid.part;
  const SurfaceMesh& input = job.mesh;
  shape_edges(part);
  if (auto faults = splines.fit_all(part); !faults.empty()) return faults;
  const std::vector<FaceDeviation> deviations = measure_faces(part);
  if (auto faults = find_strays(part, deviations); !faults.empty() && !must_write) return faults;
  solid.deviations =
      &input == &part.mesh ? deviations : measure_faces({input, part.precision, part.faces, part.edges, part.corners});
  solid.frames = place_faces(part);
  add_seams(part, solid.frames);
  solid.view = job.view ? *job.view : View(intent::natural_frame(part));
  solid.step = write_step(part, solid.frames, solid.titles, job.product, solid.view);
  job.clock.start("verify");
  auto in_batches = read_back_in_batches(part, solid.frames, solid.view);
  solid.read = in_batches ? std::move(*in_batches) : read_back(solid.step, part.precision.size);
  for (ReadBack::Face& face : solid.read.faces)
    for (auto* places : {&face.crossings, &face.free_edges})
      for (Vec3& place : *places) place = solid.view.in_input(place);
  solid.sound = is_sound(part, deviations, solid.read);
  solid.volume = volume_of(part, deviations, solid.read);
  return find_misread(part, deviations, solid.read);
}

std::shared_ptr<const SurfaceMesh> follow(const Job& job, const Segmentation& fitted,
                                          const Segmentation& segmentation) {
  auto moved = follow_surfaces(job.mesh, fitted, segmentation, job.precision);
  if (job.measured != nullptr) {
    if (!moved) moved = job.mesh;
    snap_to_surfaces(*moved, segmentation, job.precision);
  }
  return moved ? std::make_shared<const SurfaceMesh>(std::move(*moved)) : nullptr;
}

Solid build_once(const Job& job, const std::shared_ptr<const SurfaceMesh>& moved, const Segmentation& segmentation,
                 SplineCache& splines, bool must_write) {
  job.clock.start("build");
  Solid solid{trace_topology(moved ? *moved : job.mesh, segmentation, job.precision), moved, job.first_id};
  name_faces(solid, segmentation);
  fit_sweeps(solid.part, segmentation);
  solid.faults = build_and_verify(solid, job, splines, must_write);
  return solid;
}

}  // namespace

Solid build_solid(const Job& job, const Segmentation& fitted, Segmentation& segmentation) {
  job.clock.start("build");
  const auto moved = follow(job, fitted, segmentation);
  SplineCache splines;
  int reads = 0;
  size_t bytes_read = 0;
  for (bool must_write = false;;) {
    Solid solid = build_once(job, moved, segmentation, splines, must_write);
    const std::vector<Fault>& faults = solid.faults;

    if (solid.step.empty()) {
      must_write = !fall_back(segmentation, solid.part, faults);
      continue;
    }
    if (solid.sound && faults.empty()) return solid;
    bytes_read += solid.step.size();
    if (++reads < kMostReads && bytes_read < kMostBytesRead && fall_back(segmentation, solid.part, faults)) continue;
    if (solid.sound) return solid;

    if (!fall_back_wholly(segmentation, PatchKind::facets, kUnsound) &&
        !fall_back_wholly(segmentation, PatchKind::triangles, kUnsound))
      return solid;
  }
}

Solid try_solid(const Job& job, const Segmentation& fitted, const Segmentation& segmentation) {
  SplineCache splines;
  Solid solid = build_once(job, follow(job, fitted, segmentation), segmentation, splines, false);
  if (solid.moved_mesh) solid.collisions = find_collisions(solid.part, job.mesh);
  return solid;
}

}  // namespace trueup
