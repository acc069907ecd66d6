#include "pipeline/mesh_body.hpp"

#include "pipeline/input/cad_input.hpp"
#include "pipeline/segment_once.hpp"
#include "segment/walls/find_walls.hpp"
#include "segment/walls/segment_around.hpp"

namespace trueup {
namespace {

MeshBody body_of(const SurfaceMesh& mesh, const Segmented& segmented, const Task& task,
                 UserConstraints& user_constraints) {
  const Job job{mesh, precision_of(segmented.tolerances, segmented.segmentation), task.product, task.clock,
                0,    task.options.align ? std::nullopt : std::optional(View{})};
  return {segmented.errors, segmented.tolerances,
          make_body(job, segmented.segmentation, nullptr, task.options, user_constraints)};
}

/// No face has stepped down, and no flaw is left.
bool is_as_found(const Segmentation& found, const Body& body) {
  for (size_t t = 0; t < found.patch_of.size(); ++t) {
    const MeshPatch& before = found.patches[found.patch_of[t]];
    const MeshPatch& now = body.segmentation.patches[body.segmentation.patch_of[t]];
    if (now.kind != before.kind || now.wall != before.wall) return false;
  }
  return body.solid->flaws.empty();
}

/// Lower is better.
std::pair<int, int> rank_of(const Body& body) { return {body.solid->rank(), body.solid->part.faces.size()}; }

}  // namespace

MeshBody make_mesh_body(const SurfaceMesh& mesh, double rounding, const Task& task) {
  const ConvertOptions& options = task.options;
  const Deadline& deadline = task.clock.deadline();
  const std::vector<walls::WallFace> faces =
      walls::find_walls(mesh, estimate_tolerances({size_of(mesh), rounding}, {}, options.min_sides), deadline);
  if (faces.empty()) return body_of(mesh, segment_once(mesh, rounding, task), task, task.user_constraints);

  // The choice must not depend on the constraints, since they name the faces of the one chosen.
  UserConstraints nothing({});
  Segmented chosen = walls::segment_around(faces, mesh, rounding, options.tolerance, options.min_sides, deadline);
  MeshBody best = body_of(mesh, chosen, task, nothing);
  if (!is_as_found(chosen.segmentation, best.body) && !deadline.has_passed()) {
    task.clock.start("segment");
    Segmented plain = segment_once(mesh, rounding, task);
    if (MeshBody other = body_of(mesh, plain, task, nothing); rank_of(other.body) < rank_of(best.body)) {
      chosen = std::move(plain);
      best = std::move(other);
    }
  }
  return task.user_constraints.empty() ? std::move(best) : body_of(mesh, chosen, task, task.user_constraints);
}

}  // namespace trueup
