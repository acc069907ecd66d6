#include "pipeline/constrain.hpp"

#include <fmt/format.h>

#include "geometry/primitive_ops.hpp"
#include "model/support.hpp"
#include "pipeline/describe.hpp"
#include "pipeline/in_source.hpp"
#include "trueup/report.hpp"

namespace trueup {
namespace {

/// A face with no more points than this many for each variable was settled by its neighbours, not by them.
constexpr int kPointsPerVariable = 2;

/// Points of the surface itself keep such a face where it is, as far as the constraints let it be.
void firm_up(std::vector<Vec3>& points, const Part& part, const Face& face) {
  if (count_of(points) > kPointsPerVariable * variable_count(solve::element_of(*face.primitive))) return;
  for (const int t : face.triangles) {
    const auto corners = part.mesh.corners(t);
    for (const Vec3& corner : corners)
      points.push_back(projected(*face.primitive, mix(mean_of<Vec3>(corners), corner, 0.5)));
  }
}

[[noreturn]] void refuse(const Solid& solid, const std::string& source) {
  std::vector<int> ids;
  ids.reserve(solid.faults.size());
  for (const Fault& fault : solid.faults) ids.push_back(solid.first_id + solid.reported_as[fault.face.index]);
  sort_unique(ids);
  throw InputError(fmt::format("{}: these constraints leave no valid solid with the same faces and edges{}{}", source,
                               ids.empty() ? "" : "; the faces at fault are f", fmt::join(ids, ", f")));
}

}  // namespace

Solid constrain(Solid solid, Segmentation& segmentation, const CadBody* body, Stated& stated,
                const SolverOptions& options, std::string_view product, StageClock& clock) {
  if (stated.empty()) return solid;
  clock.start("fit");
  const Part& part = solid.part;
  Support support = support_of(part.mesh, segmentation, part.precision, body);
  solve::Problem problem{solve::Model(part.precision.size)};
  solve::Scope scope;
  std::vector<int> patches;
  for (const FaceId id : part.faces.ids()) {
    const Face& face = part.faces[id];
    const MeshPatch& patch = segmentation.patches[face.patch];
    if (scope.has(solid.names[id.index])) continue;
    const bool is_analytic = patch.kind == PatchKind::analytic;
    scope.add(solid.names[id.index],
              {is_analytic ? problem.model.count() : kNone, std::string(to_string(type_of(patch)))});
    if (!is_analytic) continue;
    firm_up(support[face.patch], part, face);
    problem.model.add(solve::centred_on(solve::element_of(patch.primitive), mean_of<Vec3>(support[face.patch])));
    problem.samples.push_back({support[face.patch]});
    patches.push_back(face.patch);
  }
  const auto statements = stated.take(scope);
  if (statements.empty()) return solid;
  in_source(stated.source(), [&] { compile(statements, scope, problem); });
  const solve::Solution solution = fit_jointly(problem, options);
  stated.record(solution.selection.verdicts);

  const Segmentation before = segmentation;
  for (int id = 0; id < count_of(patches); ++id)
    segmentation.patches[patches[id]].primitive = primitive_of(solution.model[id]);
  Solid result = rebuild_solid(part.mesh, before, segmentation, part.precision, product, solid.first_id, clock);
  if ((solid.sound && !result.sound) || result.faults.size() > solid.faults.size()) refuse(result, stated.source());
  result.joint_fit = {solution.progress.converged, solution.selection.freedom, std::move(solid.deviations)};
  return result;
}

}  // namespace trueup
