#include "pipeline/body.hpp"

#include <fmt/core.h>

#include "construct/doubts.hpp"
#include "exchange/occt/expect_audit.hpp"
#include "intent/beautify.hpp"
#include "intent/features/names.hpp"
#include "intent/features/reports.hpp"
#include "intent/features/thread_reports.hpp"
#include "io/in_source.hpp"
#include "part/trace_topology.hpp"
#include "pipeline/edit/anchors.hpp"
#include "pipeline/edit/constrain.hpp"
#include "pipeline/edit/hints.hpp"
#include "pipeline/edit/remove_features.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

using intent::Design;

/// Faces are spared, and then their neighbours, before all regularities are given up.
constexpr int kMostRetreats = 2;
constexpr int kFewFaces = 8;
/// In tolerances.
constexpr double kWideGap = 8;

/// A design and the solid made of it.
struct Attempt {
  std::unique_ptr<Design> design;
  intent::Layout layout;
  Body body;
  std::set<int> lost;     ///< The design's faces that fell back.
  double loss = 0;        ///< Their area; infinite if the solid is spoilt.
  double moved_lost = 0;  ///< The farthest that regularities moved one of them, or a neighbour.
};

double move_of(const Design& design, int face) {
  constexpr size_t kLooks = 256;
  const Primitive& before = *design.part.faces[design.faces[face].id].primitive;
  const Primitive after = primitive_of(design.model[face]);
  const auto points = design.faces[face].points;
  double farthest = 0;
  for (size_t i = 0; i < points.size(); i += points.size() / kLooks + 1)
    farthest = std::max(farthest, distance_to(after, projected(before, points[i])));
  return farthest;
}

class BodyMaker {
 public:
  BodyMaker(const Job& job, const Segmentation& fitted, const Support& support, const ConvertOptions& options,
            bool allows_gaps)
      : job_(job),
        fitted_(fitted),
        options_(options),
        allows_gaps_(allows_gaps),
        plan_(trace_topology(job.mesh, fitted, job.precision)),
        support_(support),
        threads_(intent::find_threads(plan_, fitted)),
        names_used_(job.names_used),
        budgets_(job) {
    if (threads_in_use() > 1 && is_likely_to_be_doubted(plan_)) expect_audit();
    for (intent::Thread& thread : threads_) thread.name = fmt::format("t{}", ++names_used_['t']);
  }

  void add_threads(Body& body) const {
    const Built& solid = *body.solid;
    for (FeatureReport& thread : report_threads(plan_, threads_, solid.view)) {
      for (const FaceId id : solid.file.solid.faces.ids())
        if (body.segmentation.patches[solid.part.patch_of(id)].feature == thread.id)
          thread.faces.push_back(solid.reported_as[id.index]);
      sort_unique(thread.faces);
      body.recognition.features.push_back(std::move(thread));
    }
  }

  /// A solid that lost faces is built without regularities as well, to compare, if the budget covers that.
  Attempt best_attempt() {
    const std::int64_t could_build = budgets_.building.left();
    const std::int64_t could_audit = budgets_.auditing.budget.left();
    Attempt first = attempt(options_.beautify.enabled, {});
    const auto can_go_on = [&, building = could_build - budgets_.building.left(),
                            auditing = could_audit - budgets_.auditing.budget.left()] {
      return budgets_.building.covers(2 * building) && budgets_.auditing.budget.covers(2 * auditing) &&
             count_skipped(*first.design) == 0;
    };
    // Regularities are not to blame where they moved nothing beyond the noise, nor for what spoils a scan's splines.
    const bool has_splines = std::ranges::count(fitted_.patches, PatchKind::spline, &MeshPatch::kind) > 0;
    const bool blameless = job_.precision.is_scan()
                               ? has_splines
                               : !first.body.solid->is_spoilt() && first.moved_lost <= job_.precision.noise;
    if (!options_.beautify.enabled || first.loss == 0 || blameless || !can_go_on()) return first;
    Attempt plain = attempt(false, {});
    std::set<int> spared;
    for (int retreats = 0; first.loss > plain.loss; ++retreats) {
      // Without regularities every size of a scan is odd, which is worse than a few facets.
      if (retreats == kMostRetreats && job_.precision.is_scan() && !first.body.solid->is_spoilt() &&
          first.body.solid->part.faces.size() <= plain.body.solid->part.faces.size() + kFewFaces)
        break;
      if (retreats == kMostRetreats || !can_go_on()) return give_up_all(std::move(first), std::move(plain));
      for (const int face : first.lost)
        if (!plain.lost.contains(face)) spared.insert(face);
      for (const int face : retreats > 0 ? std::set(spared) : std::set<int>{})
        spared.insert(first.design->faces[face].neighbours.begin(), first.design->faces[face].neighbours.end());
      first = attempt(true, spared);
    }
    return first;
  }

 private:
  /// Whether a face of the plan has stepped down; or where none may, whether it has a flaw or a wide gap.
  bool is_lost(const Body& body, FaceId face) const {
    const int patch = body.segmentation.patch_of[plan_.triangles_of(face)[0]];
    if (job_.may_step_down) return body.segmentation.patches[patch].kind != PatchKind::analytic;
    const Built& solid = *body.solid;
    return std::ranges::any_of(solid.part.faces.ids(), [&](FaceId id) {
      return solid.part.patch_of(id) == patch && (std::ranges::count(solid.flaws, id, &Flaw::face) > 0 ||
                                                  solid.gaps[id.index] > kWideGap * job_.precision.loose);
    });
  }

  Attempt attempt(bool beautified, const std::set<int>& spared) {
    if (beautified) job_.clock.start("beautify");
    Attempt result{std::make_unique<Design>(plan_, support_, options_.tolerance),
                   {},
                   {.segmentation = fitted_, .names_used = names_used_}};
    Design& design = *result.design;
    design.allows_gaps = allows_gaps_;
    Body& body = result.body;
    for (const intent::Thread& thread : threads_)
      for (const FaceId face : thread.faces) {
        design.threaded.push_back(face);
        body.segmentation.patches[plan_.patch_of(face)].feature = thread.name;
      }
    if (beautified) {
      if (!beautifying_) beautifying_ = budget_for(design, job_.clock.deadline());
      beautify(design, options_.beautify, spared, *beautifying_);
      if (const int skipped = count_skipped(design); skipped > 0)
        body.notes.push_back(
            fmt::format("regularities not tried, since beautifying reached its limit of work or time: {}", skipped));
      adopt_surfaces(design, body.segmentation);
      for (int f = 0; f < design.face_count(); ++f) body.moved = std::max(body.moved, move_of(design, f));
    } else {
      bind_alike(design);
    }
    if (!design.faces.empty())
      result.layout = recognise_layout(design, directions_of(design), options_.beautify.pattern_rules);
    name_layout(result.layout, body.names_used);
    for (const intent::DesignFeature& feature : result.layout.features)
      for (const int face : feature.faces)
        body.segmentation.patches[plan_.patch_of(design.faces[face].id)].feature = feature.name;
    body.solid = std::make_unique<Built>(job_.may_step_down ? build_solid(job_, fitted_, body.segmentation, budgets_)
                                                            : try_solid(job_, fitted_, body.segmentation));
    for (int f = 0; f < design.face_count(); ++f)
      if (is_lost(body, design.faces[f].id)) {
        result.lost.insert(f);
        result.loss += design.faces[f].area;
        result.moved_lost = std::max(result.moved_lost, move_of(design, f));
        for (const int other : design.faces[f].neighbours)
          result.moved_lost = std::max(result.moved_lost, move_of(design, other));
      }
    if (body.solid->is_spoilt()) result.loss = INFINITY;
    return result;
  }

  static Attempt give_up_all(Attempt beautified, Attempt plain) {
    plain.design->regularities = std::move(beautified.design->regularities);
    for (intent::Regularity& regularity : plain.design->regularities)
      for (intent::Link& link : regularity.links) link.outcome = link.holds() ? intent::Outcome::invalid : link.outcome;
    return plain;
  }

  const Job& job_;
  const Segmentation& fitted_;
  const ConvertOptions& options_;
  bool allows_gaps_;
  Part plan_;
  const Support& support_;
  std::vector<intent::Thread> threads_;
  std::map<char, int> names_used_;  ///< The job's, and the threads'.
  BuildBudgets budgets_;
  std::optional<Budget> beautifying_;
};

/// Its regularities, uncertainties, features and intent.
void report_design(const Job& job, const BodyMaker& maker, Attempt& best) {
  Body& body = best.body;
  const std::vector<int> ids = reported_ids(*best.design, *body.solid);
  for (RegularityReport& regularity : report_regularities(*best.design)) {
    for (int& face : regularity.faces) face = ids[face];
    std::erase(regularity.faces, kNone);
    std::ranges::sort(regularity.faces);
    if (!regularity.faces.empty()) body.regularities.push_back(std::move(regularity));
  }
  for (int f = 0; f < best.design->face_count() && job.measured != nullptr; ++f)
    if (const intent::FaceUncertainty& uncertainty = best.design->faces[f].uncertainty; ids[f] != kNone)
      body.uncertainties[ids[f]] = {uncertainty.position, uncertainty.direction, uncertainty.radius,
                                    uncertainty.major_radius, uncertainty.half_angle};
  if (best.design->faces.empty()) return;
  std::vector<SizeChange> changes = std::move(body.recognition.changes);
  body.recognition = report_layout(*best.design, best.layout, ids, body.solid->view);
  body.recognition.changes = std::move(changes);
  maker.add_threads(body);
  const std::vector<std::string> names = face_names(*best.design, *body.solid);
  const intent::Roles roles = roles_of(*best.design, *body.solid);
  for (int f = 0; f < count_of(roles.names); ++f)
    if (!roles.names[f].empty()) body.roles[names[f]] = roles.names[f];
  body.recognition.intent = write_intent(*best.design, best.layout, names, roles);
  body.recognition.intent += Anchors(*best.design, best.layout, names, roles).write_for(body.recognition.intent);
}

Body recognised_body(const Job& job, const Segmentation& fitted, const Support& support, const ConvertOptions& options,
                     UserConstraints& user_constraints) {
  BodyMaker maker(job, fitted, support, options, !user_constraints.is_first_intent());
  Attempt best = maker.best_attempt();
  Body& body = best.body;
  if (!user_constraints.empty()) constrain(job, fitted, *best.design, best.layout, user_constraints, options, body);
  if (fitted.cut_short)
    body.notes.emplace_back("segmenting reached its limit of work or time; some curved faces were not sought");
  if (!best.design->faces.empty()) job.clock.start("recognise");
  parallel_do({[&] { report_design(job, maker, best); },
               [&] { body.step = job.needs_own_file ? body.solid->step(job.product) : std::string(); }});
  return std::move(body);
}

/// Changes the job's precision to suit the hints.
Body hinted_body(Job& job, const Segmentation& found, const CadBody* cad, const ConvertOptions& options,
                 UserConstraints& user_constraints) {
  job.clock.start(options.beautify.enabled ? "beautify" : "build");
  if (user_constraints.hints().empty() && job.measured != nullptr)
    return recognised_body(job, found, *job.measured, options, user_constraints);
  if (user_constraints.hints().empty())
    return recognised_body(job, found, support_of(job.mesh, found, job.precision, cad), options, user_constraints);
  const Hinted hinted =
      in_source(user_constraints.source(), [&] { return follow_hints(job, found, cad, user_constraints.hints()); });
  job.precision = hinted.precision;
  Body body = recognised_body(job, hinted.segmentation, hinted.support, options, user_constraints);
  in_source(user_constraints.source(), [&] { check_hints(hinted, body.segmentation, *body.solid); });
  return body;
}

std::map<std::string, Vec3> places_on(const SurfaceMesh& input, const Built& solid) {
  std::map<std::string, Vec3> places;
  for (const FaceId id : solid.file.solid.faces.ids())
    places.try_emplace(solid.names[id.index], solid.part.place_of(id, input));
  return places;
}

}  // namespace

Body make_body(const Job& job, const Segmentation& fitted, const CadBody* cad, const ConvertOptions& options,
               UserConstraints& user_constraints) {
  Job own = job;
  own.keeps_seamless = options.history || !options.remove.empty();
  Body body = hinted_body(own, fitted, cad, options, user_constraints);
  body.places = places_on(job.mesh, *body.solid);
  body.faces_named = std::ranges::max(body.solid->reported_as) + 1;
  if (!options.remove.empty() && body.solid->seamless) {
    job.clock.start("remove");
    remove_features(Removals(options.remove), own, body);
    if (job.needs_own_file) body.step = body.solid->step(job.product);
  }
  job.clock.start("build");
  return body;
}

}  // namespace trueup
