#include "pipeline/convert_tessellation.hpp"

#include <fmt/format.h>

#include "pipeline/input/unite.hpp"
#include "pipeline/mesh_body.hpp"
#include "pipeline/output/body_styles.hpp"
#include "pipeline/output/describe.hpp"
#include "pipeline/output/show.hpp"
#include "scene/deviation_map.hpp"

namespace trueup {
namespace {

struct Attempt {
  Conversion conversion;
  bool has_contacts = false;  ///< Faces cross or touch.
  bool is_valid = false;
};

Attempt attempt(const RepairedMesh& repaired, double rounding, const Task& task) {
  task.clock.start("segment");
  auto [errors, tolerances, body] = make_mesh_body(repaired.mesh, rounding, task);
  const std::vector<Flaw>& flaws = body.solid->flaws;
  Attempt result{.has_contacts = std::ranges::count(flaws, Flaw::Harm::crosses, &Flaw::harm) > 0,
                 .is_valid = flaws.empty()};
  std::shared_ptr<Scene> scene;
  if (task.options.keep_scene)
    scene = scene_of(task.product, {scene_body(body, map_deviation(body.solid->part, repaired.mesh, true))});
  style_bodies(body, repaired, task);
  Conversion& conversion = result.conversion = describe(std::move(body), repaired);
  conversion.scene = std::move(scene);
  if (tolerances.noise > 2 * tolerances.resolution && !task.options.tolerance)
    conversion.notes.push_back(fmt::format(
        "the vertices scatter by {:.2g} mm about their faces, more than their digits show", errors.scatter));
  note_odd_size(tolerances.size, task.states_unit, conversion);
  return result;
}

/// A mesh without the triangles that are thinner than its tolerance.
struct Thinned {
  RepairedMesh repaired;
  double width = 0;
};

/// An editor that nudges whole shapes leaves ledges between them, thinner than the gaps that their edges need. Nothing
/// if there are only a few, which are seldom the cause of a fault.
std::optional<Thinned> without_slivers(const RepairedMesh& repaired, double rounding, const Task& task) {
  constexpr double kLeastShare = 0.02;
  task.clock.start("repair");
  Thinned thinned{repaired,
                  estimate_tolerances(measure_errors(repaired.mesh, rounding), task.options.tolerance, {}).loose};
  drop_slivers(thinned.repaired, thinned.width);
  const int before = repaired.mesh.triangle_count();
  const int after = thinned.repaired.mesh.triangle_count();
  if (after == 0 || before - after < kLeastShare * before) return std::nullopt;
  return thinned;
}

Attempt attempt(const Thinned& thinned, double rounding, const Task& task) {
  // Closing a ledge moves its vertices by about its width, which is as much as three roundings.
  Attempt result = attempt(thinned.repaired, std::max(rounding, thinned.width / 3), task);
  result.conversion.notes.push_back(fmt::format("ledges thinner than {:.2g} mm were closed", thinned.width));
  return result;
}

/// The mesh is chosen with no statement taken, so that an intent file names the faces that it was written for.
Conversion convert_with_or_without_slivers(const RepairedMesh& repaired, double rounding, const Task& task) {
  std::optional<Thinned> thinned;
  if (!task.user_constraints.empty()) {
    thinned = without_slivers(repaired, rounding, task);
    if (!thinned) return attempt(repaired, rounding, task).conversion;
  }
  UserConstraints none({});
  const Task plain{task.source, task.product, task.options, none, task.clock, {}, task.volumes, task.states_unit};
  Attempt first = attempt(repaired, rounding, plain);
  if (first.has_contacts && !task.clock.deadline().has_passed()) {
    if (!thinned) thinned = without_slivers(repaired, rounding, task);
    if (Attempt second = thinned ? attempt(*thinned, rounding, plain) : Attempt{}; second.is_valid)
      return task.user_constraints.empty() ? std::move(second.conversion)
                                           : attempt(*thinned, rounding, task).conversion;
  }
  return task.user_constraints.empty() ? std::move(first.conversion) : attempt(repaired, rounding, task).conversion;
}

}  // namespace

Conversion convert_tessellation(RepairedMesh repaired, double rounding, const Task& task) {
  std::vector<std::string> notes;
  if (!task.options.keep_bodies && !repaired.meeting_bodies.empty()) {
    task.clock.start("repair");
    notes = unite_bodies(repaired, rounding, task.clock.deadline());
  }
  Conversion conversion = convert_with_or_without_slivers(repaired, rounding, task);
  conversion.notes.insert(conversion.notes.begin(), notes.begin(), notes.end());
  return conversion;
}

}  // namespace trueup
