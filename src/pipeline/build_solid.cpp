#include "pipeline/build_solid.hpp"

#include <fmt/format.h>

#include <map>

#include "brep/placement.hpp"
#include "brep/seams.hpp"
#include "brep/write_step.hpp"
#include "geometry/parallel.hpp"
#include "model/edge_curves.hpp"
#include "model/follow.hpp"
#include "model/spline_faces.hpp"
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

void name_faces(Solid& solid) {
  std::map<int, int> id_of_patch;
  for (const Face& face : solid.part.faces) {
    const int id = id_of_patch.try_emplace(face.patch, count_of(id_of_patch)).first->second;
    solid.reported_as.push_back(id);
    solid.names.push_back(fmt::format("f{}", solid.first_id + id));
  }
}

std::vector<FaceDeviation> measure_faces(const Part& part) {
  std::vector<FaceDeviation> deviations(part.faces.size());
  parallel_for(part.faces.size(), [&](int i) { deviations[i] = measure_deviation(part, part.faces[{i}]); });
  return deviations;
}

/// Stops at the first check that finds faults, and returns them.
std::vector<Fault> build_and_verify(Solid& solid, const SurfaceMesh& input, SplineCache& splines,
                                    std::string_view product, bool must_write, StageClock& clock) {
  Part& part = solid.part;
  name_faces(solid);
  shape_edges(part);
  if (auto faults = splines.fit_all(part); !faults.empty()) return faults;
  const std::vector<FaceDeviation> deviations = measure_faces(part);
  if (auto faults = find_strays(part, deviations); !faults.empty() && !must_write) return faults;
  solid.deviations =
      &input == &part.mesh ? deviations : measure_faces({input, part.precision, part.faces, part.edges, part.corners});
  solid.frames = place_faces(part);
  add_seams(part, solid.frames);
  solid.step = write_step(part, solid.frames, solid.names, product);
  clock.start("verify");
  solid.read = read_back(solid.step, part.precision.size);
  solid.sound = is_sound(part, deviations, solid.read);
  solid.volume = volume_of(part, deviations, solid.read);
  return find_misread(part, deviations, solid.read);
}

}  // namespace

Solid build_solid(const SurfaceMesh& mesh, Segmentation& segmentation, const Precision& precision,
                  std::string_view product, int first_id, StageClock& clock) {
  SplineCache splines;
  int reads = 0;
  size_t bytes_read = 0;
  for (bool must_write = false;;) {
    clock.start("build");
    Solid solid{trace_topology(mesh, segmentation, precision), first_id};
    const std::vector<Fault>& faults = solid.faults =
        build_and_verify(solid, mesh, splines, product, must_write, clock);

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

Solid rebuild_solid(const SurfaceMesh& mesh, const Segmentation& before, const Segmentation& after,
                    const Precision& precision, std::string_view product, int first_id, StageClock& clock) {
  clock.start("build");
  auto moved = follow_surfaces(mesh, before, after, precision);
  const auto kept = moved ? std::make_shared<const SurfaceMesh>(std::move(*moved)) : nullptr;
  Solid solid{.part = trace_topology(kept ? *kept : mesh, after, precision), .first_id = first_id, .moved_mesh = kept};
  SplineCache splines;
  solid.faults = build_and_verify(solid, mesh, splines, product, false, clock);
  return solid;
}

}  // namespace trueup
