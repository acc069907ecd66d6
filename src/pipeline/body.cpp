#include "pipeline/body.hpp"

#include "intent/beautify.hpp"
#include "intent/features/names.hpp"
#include "intent/features/reports.hpp"
#include "model/trace_topology.hpp"
#include "pipeline/constrain.hpp"

namespace trueup {
namespace {

using intent::Design;

/// Faces are spared, and then their neighbours, before all regularities are given up.
constexpr int kMostRetreats = 2;
constexpr int kFewFaces = 8;
/// A solid that lost faces is built without regularities as well, to compare. Checking a large file takes long: above
/// the first size that is done only if they moved it beyond its noise, and above the second only if it is not sound.
constexpr size_t kQuickFile = 400'000;
constexpr size_t kSlowFile = 2'000'000;

/// A design and the solid made of it.
struct Attempt {
  std::unique_ptr<Design> design;
  intent::Layout layout;
  Body body;
  std::set<int> lost;  ///< The design's faces that fell back.
  double loss = 0;     ///< Their area; infinite if the solid is not sound.
};

double farthest_move(const Design& design) {
  constexpr size_t kLooks = 256;
  double farthest = 0;
  for (int f = 0; f < design.face_count(); ++f) {
    const Primitive& before = *design.part.faces[design.faces[f].id].primitive;
    const Primitive after = primitive_of(design.model[f]);
    const auto points = design.faces[f].points;
    for (size_t i = 0; i < points.size(); i += points.size() / kLooks + 1)
      farthest = std::max(farthest, distance_to(after, projected(before, points[i])));
  }
  return farthest;
}

class BodyMaker {
 public:
  BodyMaker(const Job& job, const Segmentation& fitted, const CadBody* cad, const ConvertOptions& options)
      : job_(job),
        fitted_(fitted),
        options_(options),
        plan_(trace_topology(job.mesh, fitted, job.precision)),
        support_(job.measured != nullptr ? Support{} : support_of(job.mesh, fitted, job.precision, cad)) {}

  Attempt best_attempt() const {
    Attempt first = attempt(options_.beautify.enabled, {});
    const size_t worth_comparing = first.body.moved <= job_.precision.noise ? kQuickFile : kSlowFile;
    // Regularities move a scan's surfaces by less than its noise, so they are not what spoils one with splines.
    const bool blameless =
        job_.precision.is_scan() && (!first.body.solid->sound || first.body.solid->step.size() > kQuickFile);
    if (!options_.beautify.enabled || first.loss == 0 || blameless ||
        (first.body.solid->sound && first.body.solid->step.size() > worth_comparing))
      return first;
    Attempt plain = attempt(false, {});
    std::set<int> spared;
    for (int retreats = 0; first.loss > plain.loss; ++retreats) {
      // Without regularities every size of a scan is odd, which is worse than a few facets.
      if (retreats == kMostRetreats && job_.precision.is_scan() && first.body.solid->sound &&
          first.body.solid->part.faces.size() <= plain.body.solid->part.faces.size() + kFewFaces)
        break;
      if (retreats == kMostRetreats) return give_up_all(std::move(first), std::move(plain));
      for (const int face : first.lost)
        if (!plain.lost.contains(face)) spared.insert(face);
      for (const int face : retreats > 0 ? std::set(spared) : std::set<int>{})
        spared.insert(first.design->faces[face].neighbours.begin(), first.design->faces[face].neighbours.end());
      first = attempt(true, spared);
    }
    return first;
  }

 private:
  Attempt attempt(bool beautified, const std::set<int>& spared) const {
    if (beautified) job_.clock.start("beautify");
    Attempt result{std::make_unique<Design>(plan_, job_.measured != nullptr ? *job_.measured : support_,
                                            job_.measured != nullptr ? std::nullopt : options_.tolerance),
                   {},
                   {.segmentation = fitted_, .names_used = job_.names_used}};
    Design& design = *result.design;
    Body& body = result.body;
    if (beautified) {
      beautify(design, options_.beautify, spared);
      adopt_surfaces(design, body.segmentation);
      body.moved = farthest_move(design);
    } else {
      bind_alike(design);
    }
    if (!design.faces.empty())
      result.layout = recognise_layout(design, directions_of(design), options_.beautify.pattern_rules);
    name_layout(result.layout, body.names_used);
    for (const intent::Machined& feature : result.layout.features)
      for (const int face : feature.faces)
        body.segmentation.patches[plan_.faces[design.faces[face].id].patch].feature = feature.name;
    body.solid = std::make_unique<Solid>(build_solid(job_, fitted_, body.segmentation));
    for (int f = 0; f < design.face_count(); ++f)
      if (const Face& face = plan_.faces[design.faces[f].id];
          body.segmentation.patches[body.segmentation.patch_of[face.triangles[0]]].kind != PatchKind::analytic) {
        result.lost.insert(f);
        result.loss += design.faces[f].area;
      }
    if (!body.solid->sound) result.loss = INFINITY;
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
  Part plan_;
  Support support_;
};

}  // namespace

Body make_body(const Job& job, const Segmentation& fitted, const CadBody* cad, const ConvertOptions& options,
               Stated& stated) {
  job.clock.start(options.beautify.enabled ? "beautify" : "build");
  const BodyMaker maker(job, fitted, cad, options);
  Attempt best = maker.best_attempt();
  Body& body = best.body;
  if (!stated.empty()) constrain(job, fitted, *best.design, best.layout, stated, options, body);

  const std::vector<int> ids = reported_ids(*best.design, *body.solid);
  for (RegularityReport& regularity : report_regularities(*best.design)) {
    for (int& face : regularity.faces) face = ids[face];
    std::erase(regularity.faces, kNone);
    std::ranges::sort(regularity.faces);
    if (!regularity.faces.empty()) body.regularities.push_back(std::move(regularity));
  }
  for (int f = 0; f < best.design->face_count() && job.precision.is_scan(); ++f)
    if (const intent::Leeway& leeway = best.design->faces[f].leeway; ids[f] != kNone)
      body.uncertainties[ids[f]] = {leeway.position, leeway.direction, leeway.radius, leeway.major_radius,
                                    leeway.half_angle};
  if (best.design->faces.empty()) return std::move(body);
  job.clock.start("recognise");
  body.recognition = report_layout(*best.design, best.layout, ids, body.solid->view);
  std::vector<std::string> names;
  names.reserve(ids.size());
  for (const int id : ids) names.push_back(id == kNone ? "" : face_name(job.first_id + id));
  body.recognition.intent = write_intent(*best.design, best.layout, names);
  return std::move(body);
}

}  // namespace trueup
