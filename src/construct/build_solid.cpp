#include "construct/build_solid.hpp"

#include <map>
#include <utility>

#include "brep/edge_curves.hpp"
#include "brep/mend.hpp"
#include "construct/auditor.hpp"
#include "construct/fall_back.hpp"
#include "construct/free_form_faces.hpp"
#include "construct/verify.hpp"
#include "exchange/step/write_step.hpp"
#include "intent/natural_frame.hpp"
#include "part/follow.hpp"
#include "part/snap.hpp"
#include "part/trace_topology.hpp"
#include "run/parallel.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

using Harm = Flaw::Harm;

/// Each budget has so many steps, and so many more for each triangle.
constexpr std::pair<std::int64_t, std::int64_t> kBuilding{80'000'000, 4000};
constexpr std::pair<std::int64_t, std::int64_t> kMending{20'000'000, 200};
constexpr std::pair<std::int64_t, std::int64_t> kAuditing{75'000, 1};
/// For each triangle, in the check's steps.
constexpr int kStepsToTrace = 50;
/// Faces that are still at fault become facets, which need no audit, once so little of its budget is left.
constexpr int kLastAudit = 20'000;
/// Seconds past the time limit, since a result that is not confirmed is of little use.
constexpr double kAuditGrace = 0.5;
constexpr double kShareToMend = 0.35;
constexpr int kMostRounds = 32;
/// Faces that only cross are stepped down so often. If that is no cure, they are left as they were.
constexpr int kMostRoundsToUncross = 3;

/// Faces are numbered by their first triangles. One that mending took out counts as a neighbour of it.
void name_faces(Built& built, const Segmentation& segmentation) {
  const Part& part = built.part;
  const auto survives = [&](FaceId id) { return built.file.solid.faces.contains(id); };
  std::map<int, int> id_of_patch;
  for (const FaceId id : built.file.solid.faces.ids())
    id_of_patch.try_emplace(part.patch_of(id), count_of(id_of_patch));
  for (FaceId id : part.faces.ids()) {
    if (!id_of_patch.contains(part.patch_of(id))) {
      const std::vector<FaceId> neighbours = part.neighbours_of(id);
      const auto heir = std::ranges::find_if(neighbours, survives);
      id = heir != neighbours.end() ? *heir : built.file.solid.faces.ids()[0];
    }
    built.reported_as.push_back(id_of_patch.at(part.patch_of(id)));
    built.names.push_back(face_name(built.first_id + built.reported_as.back()));
    const std::string& feature = segmentation.patches[part.patch_of(id)].feature;
    built.titles.push_back(built.names.back() + (feature.empty() ? "" : " ") + feature);
  }
}

std::vector<FaceDeviation> measure_faces(const Part& part) {
  std::vector<FaceDeviation> deviations(part.faces.size());
  parallel_for(part.faces.size(), [&](int i) { deviations[i] = measure_deviation(part, part.faces[{i}]); });
  return deviations;
}

std::shared_ptr<const SurfaceMesh> follow(const Job& job, const Segmentation& fitted,
                                          const Segmentation& segmentation) {
  auto moved = follow_surfaces(job.mesh, fitted, segmentation, job.precision);
  if (job.precision.is_scan()) {
    if (!moved) moved = job.mesh;
    snap_to_surfaces(*moved, segmentation, job.precision);
  }
  return moved ? std::make_shared<const SurfaceMesh>(std::move(*moved)) : nullptr;
}

Budget budget_for(const Job& job, std::pair<std::int64_t, std::int64_t> steps, double grace = 0) {
  return Budget(steps.first + steps.second * job.mesh.triangle_count(), job.clock.deadline().later_by(grace));
}

class Builder {
 public:
  Builder(const Job& job, const Segmentation& fitted, const Segmentation& segmentation, BuildBudgets& budgets)
      : job_(job), budgets_(budgets), moved_(follow(job, fitted, segmentation)) {}

  /// Its flaws are the faces that have no surface, or else those that stray.
  Built draft(const Segmentation& segmentation) {
    job_.clock.start("build");
    budgets_.building.spend(std::int64_t{kStepsToTrace} * job_.mesh.triangle_count());
    Built built{{}, trace_topology(moved_ ? *moved_ : job_.mesh, segmentation, job_.precision), moved_, job_.first_id};
    Part& part = built.part;
    fit_sweeps(part, segmentation);
    shape_edges(part, [&](const Edge& edge) { return part.chain_of(edge); });
    built.flaws = splines_.fit_all(part, budgets_.building);
    if (!built.flaws.empty()) return built;
    job_.clock.start("verify");
    built.deviations = measure_faces(part);
    built.flaws = find_strays(part, built.deviations);
    return built;
  }

  /// Checks and mends a draft whose faces all have their surfaces.
  void verify(Built& built) {
    const Part& part = built.part;
    Solid solid = static_cast<const Solid&>(part);
    brep::Editor editor(solid, widest_gap(part.precision));
    const brep::Check& check = editor.check();
    budgets_.building.spend(check.work());
    budgets_.mending.lend(kShareToMend,
                          [&] { built.mends = mend(editor, widest_gap(part.precision), budgets_.mending); });
    examine(built, check, {});
    ease(built, editor);
  }

  Built finish(Built built, const Segmentation& segmentation) const {
    const Part& part = built.part;
    if (built.file.solid.faces.ids().empty())
      throw InputError(job_.product + ": no face of it could be built; check that the file holds a surface");
    if (moved_) built.deviations = measure_faces({part, job_.mesh, part.samples, part.chains, part.vertices});
    name_faces(built, segmentation);
    built.view = job_.view ? *job_.view : View(intent::natural_frame(part));
    return built;
  }

 private:
  /// What only the reader objects to is often a thin tip, or a seam that it cannot place.
  void ease(Built& built, brep::Editor& editor) {
    const Solid& solid = editor.solid();
    const brep::Check& check = editor.check();
    std::vector<FaceId> blamed;
    std::vector<FaceId> turned;
    for (const Flaw& flaw : built.flaws) {
      if (flaw.harm != built.flaws[0].harm || !flaw.is_readers) continue;
      blamed.insert(blamed.end(), {flaw.face, flaw.other ? flaw.other : flaw.face});
      if (flaw.other) std::ranges::copy(solid.neighbours_of(flaw.face), std::back_inserter(turned));
    }
    turned.insert(turned.end(), blamed.begin(), blamed.end());
    std::erase_if(turned, [&](FaceId id) { return !solid.faces[id].primitive || !check.shapes()[id].outline.wraps(); });
    const int tips = ease_grazes(editor, blamed, farthest_stray(solid.precision), budgets_.mending);
    if (tips == 0 && turned.empty()) return;
    Checked first = std::exchange<Checked>(built, {.mends = built.mends + tips});
    examine(built, check, turned);
    if (built.rank() >= first.rank()) static_cast<Checked&>(built) = std::move(first);
  }

  void examine(Built& built, const brep::Check& check, std::span<const FaceId> turned) {
    const Part& part = built.part;
    std::ranges::move(find_flaws(part, built.deviations, check), std::back_inserter(built.flaws));
    for (const FaceId id : part.faces.ids()) {
      built.areas.push_back(check.area(id));
      built.gaps.push_back(check.shapes().faces[id.index] ? check.shapes()[id].gap : 0);
    }
    built.volume = check.volume();
    built.gap = check.gap();
    built.uncertainty = std::max(part.precision.least_uncertainty(), built.gap);
    if (job_.keeps_seamless) built.seamless = std::make_shared<const Solid>(check.shapes().solid);
    built.file = lay_out_for_file(check.shapes().solid, turned);
    if (std::ranges::count(built.flaws, Harm::spoils, &Flaw::harm) == 0) {
      Verdict verdict = audit_solid(part, built.deviations, check, built.file, budgets_.auditing);
      built.uncertainty = verdict.uncertainty;
      std::ranges::move(verdict.flaws, std::back_inserter(built.flaws));
    }
    std::ranges::stable_sort(built.flaws, {}, &Flaw::harm);
  }

  const Job& job_;
  BuildBudgets& budgets_;
  std::shared_ptr<const SurfaceMesh> moved_;
  SplineCache splines_;
};

}  // namespace

BuildBudgets::BuildBudgets(const Job& job)
    : building(budget_for(job, kBuilding)),
      mending(budget_for(job, kMending)),
      auditing{budget_for(job, kAuditing, kAuditGrace)} {}

std::string Built::step(std::string_view product, std::span<const BodyStyle> by_shell) const {
  return write_step(file, product, {titles, view, uncertainty, by_shell});
}

Built build_solid(const Job& job, const Segmentation& fitted, Segmentation& segmentation, BuildBudgets& budgets) {
  job.clock.start("build");
  Builder builder(job, fitted, segmentation, budgets);
  std::optional<std::pair<Built, Segmentation>> best;
  int rounds_to_uncross = 0;
  bool hurried = false;
  for (int round = 0;; ++round) {
    Built built = builder.draft(segmentation);
    const bool hurry =
        round >= kMostRounds || budgets.building.is_spent() || !budgets.auditing.budget.covers(kLastAudit);
    // Once it is too late to go on, what strays is given up one last time.
    if ((built.deviations.empty() || !hurried) && fall_back(segmentation, built.part, built.flaws, hurry)) {
      hurried |= hurry;
      continue;
    }
    builder.verify(built);
    std::vector<Flaw> flaws = built.flaws;
    std::erase_if(flaws, [&](const Flaw& flaw) { return flaw.harm != built.flaws[0].harm; });
    Segmentation next = segmentation;
    const bool may_go_on = built.is_spoilt() ? !hurried : !hurry && rounds_to_uncross++ < kMostRoundsToUncross;
    const bool goes_on = may_go_on && fall_back(next, built.part, flaws, hurry);
    hurried |= hurry && !flaws.empty();
    if (!best || built.rank() < best->first.rank()) best.emplace(std::move(built), std::move(segmentation));
    segmentation = std::move(next);
    if (!goes_on) break;
  }
  segmentation = std::move(best->second);
  best->first.hurried = hurried;
  return builder.finish(std::move(best->first), segmentation);
}

Built try_solid(const Job& job, const Segmentation& fitted, const Segmentation& segmentation, Flaw::Harm mildest) {
  BuildBudgets budgets(job);
  budgets.building = Budget();
  budgets.auditing.seeks_contacts = mildest >= Flaw::Harm::crosses;
  Builder builder(job, fitted, segmentation, budgets);
  Built built = builder.draft(segmentation);
  if (built.deviations.empty()) {
    built.file.solid = static_cast<const Solid&>(built.part);
    name_faces(built, segmentation);
    return built;
  }
  builder.verify(built);
  return builder.finish(std::move(built), segmentation);
}

}  // namespace trueup
