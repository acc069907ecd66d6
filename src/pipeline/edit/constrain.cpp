#include "pipeline/edit/constrain.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "intent/beautify.hpp"
#include "intent/edit.hpp"
#include "intent/features/changes.hpp"
#include "intent/features/names.hpp"
#include "io/in_source.hpp"
#include "pipeline/edit/anchors.hpp"
#include "pipeline/output/describe.hpp"
#include "trueup/report.hpp"

namespace trueup {
namespace {

using intent::Design;

/// As a share of the size: well above what solving leaves, and below what anyone would type.
constexpr double kLeastChange = 1e-7;

/// The next is tried where one leaves no valid solid.
constexpr std::array<intent::Edit::Manner, 4> kManners{
    {{.refits = true}, {.keeps_flush = true}, {.moves_first = true, .keeps_flush = true}, {.stretches = true}}};

solve::Scope scope_of(const Design& design, const Body& body) {
  const Built& solid = *body.solid;
  std::map<int, int> element_of;
  const std::vector<int> ids = reported_ids(design, solid);
  for (int f = 0; f < design.face_count(); ++f) element_of[ids[f]] = f;
  solve::Scope scope;
  for (const FaceId id : solid.file.solid.faces.ids()) {
    const auto element = element_of.find(solid.reported_as[id.index]);
    scope.add(
        solid.names[id.index],
        {element != element_of.end() ? element->second : kNone,
         std::string(to_string(type_of(body.segmentation.patches[solid.part.patch_of(id)], solid.part.faces[id])))});
  }
  return scope;
}

auto count_found(const Built& solid) {
  return std::ranges::count_if(solid.flaws, [](const Flaw& flaw) { return flaw.harm != Flaw::Harm::unchecked; });
}

bool is_as_sound(const Built& edited, const Built& before) {
  return !edited.deviations.empty() && edited.is_spoilt() <= before.is_spoilt() &&
         count_found(edited) <= count_found(before) && edited.reported_as == before.reported_as;
}

/// A face that has turned inside out lies between two that have passed each other.
std::pair<FaceId, FaceId> colliders_of(const Built& solid, const Flaw& flaw) {
  if (!flaw.face || flaw.other || solid.areas.empty() || solid.areas[flaw.face.index] > 0)
    return {flaw.face, flaw.other};
  const std::vector<Loop>& loops = solid.part.faces[flaw.face].loops;
  if (loops.empty()) return {};
  const auto behind = [&](const Coedge& coedge) { return solid.part.face_of(coedge.twin()); };
  return {behind(loops[0][0]), behind(loops.size() > 1 ? loops.back()[0] : loops[0][loops[0].size() / 2])};
}

[[noreturn]] void refuse(const Built& solid, const std::string& source) {
  constexpr size_t kMostNamed = 6;
  const auto name = [&](FaceId id) { return fmt::format("'{}'", solid.titles[id.index]); };
  std::vector<std::string> causes;
  const auto add = [&](std::string cause) {
    if (causes.size() <= kMostNamed && std::ranges::count(causes, cause) == 0) causes.push_back(std::move(cause));
  };
  for (const Flaw& flaw : solid.flaws)
    if (const auto [a, b] = colliders_of(solid, flaw); a && b && a != b)
      add(fmt::format("{} collides with {}", name(std::min(a, b)), name(std::max(a, b))));
  for (const Flaw& flaw : causes.empty() ? solid.flaws : std::vector<Flaw>{})
    add((flaw.face ? name(flaw.face) : "the solid") + " " + flaw.deed + (flaw.other ? " itself" : ""));
  throw InputError(fmt::format("{}: these constraints leave no valid solid with the same faces and edges{}{}{}", source,
                               causes.empty() ? "" : ": ",
                               fmt::join(std::span(causes).first(std::min(kMostNamed, causes.size())), ", "),
                               causes.size() > kMostNamed ? ", ..." : ""));
}

/// Numbers may have moved since the statements were written, so an edit by number alone says what it took them for.
std::string note_on(std::span<const std::string> names, const Anchors& anchors) {
  std::vector<std::string> meanings;
  meanings.reserve(names.size());
  for (const std::string& name : names) meanings.push_back(anchors.describe(name));
  return fmt::format("edited by names with no anchor: {}", fmt::join(meanings, ", "));
}

}  // namespace

std::vector<std::string> face_names(const Design& design, const Built& solid) {
  std::vector<std::string> names;
  for (const int id : reported_ids(design, solid)) names.push_back(id == kNone ? "" : face_name(solid.first_id + id));
  return names;
}

intent::Roles roles_of(const Design& design, const Built& solid) {
  return solid.first_id == 0 && !design.faces.empty() ? find_roles(design, face_names(design, solid)) : intent::Roles{};
}

void adopt_surfaces(Design& design, Segmentation& segmentation) {
  for (int f = 0; f < design.face_count(); ++f)
    if (MeshPatch& patch = segmentation.patches[design.part.patch_of(design.faces[f].id)];
        patch.kind == PatchKind::analytic)
      patch.primitive = surface_of(design, f);
}

std::vector<int> reported_ids(const Design& design, const Built& solid) {
  std::map<int, int> id_of_patch;
  for (const FaceId id : solid.file.solid.faces.ids())
    if (const Face& face = solid.part.faces[id]; face.primitive && !face.is_facet)
      id_of_patch[solid.part.patch_of(id)] = solid.reported_as[id.index];
  std::vector<int> ids;
  ids.reserve(design.faces.size());
  for (const intent::DesignFace& face : design.faces)
    ids.push_back(id_of_patch.try_emplace(design.part.patch_of(face.id), kNone).first->second);
  return ids;
}

void constrain(const Job& job, const Segmentation& fitted, Design& design, intent::Layout& layout,
               UserConstraints& user_constraints, const ConvertOptions& options, Body& body) {
  job.clock.start("fit");
  solve::Scope scope = scope_of(design, body);
  add_to_scope(layout, scope);
  const intent::Roles roles = roles_of(design, *body.solid);
  solve::Scope with_roles = scope;
  for (int f = 0; f < count_of(roles.names); ++f)
    if (!roles.names[f].empty()) with_roles.add(roles.names[f], {f, "plane"});
  auto statements = user_constraints.take(with_roles);
  if (statements.empty()) return;
  const Anchors anchors(design, layout, face_names(design, *body.solid), roles);
  const auto unanchored = in_source(user_constraints.source(), [&] { return anchors.resolve(statements); });
  std::set<std::string> named;
  for (const solve::Statement& statement : statements)
    for (const solve::Token& name : statement.mentions()) named.insert(name.text);
  const solve::Model before = design.model;
  const std::deque<intent::Regularity> regularities = design.regularities;
  std::unique_ptr<Built> first_refused;
  for (const intent::Edit::Manner& manner : kManners) {
    design.model = before;
    design.regularities = regularities;
    solve::Scope own = scope;
    intent::Edit edit(design, layout, named);
    in_source(user_constraints.source(), [&] { compile(statements, own, edit.problem()); });
    const intent::Edit::Result result = edit.apply(options.solving, options.beautify.enabled, manner);
    user_constraints.record(result.verdicts);
    body.joint_fit = {result.converged, result.freedom, body.solid->deviations};
    if (!result.changed) return;
    adopt_surfaces(design, body.segmentation);
    auto edited = std::make_unique<Built>(try_solid(job, fitted, body.segmentation));
    if (is_as_sound(*edited, *body.solid)) {
      if (!unanchored.empty()) body.notes.push_back(note_on(unanchored, anchors));
      follow_edit(design, layout);
      // A fit moves every face a little.
      const double least = result.is_edit ? kLeastChange * design.model.size() : design.part.precision.loose;
      body.recognition.changes = list_changes(design, layout, before, face_names(design, *body.solid), least);
      body.solid = std::move(edited);
      return;
    }
    if (!first_refused) first_refused = std::move(edited);
    if (!result.has_choice || job.clock.deadline().has_passed()) break;
  }
  refuse(*first_refused, user_constraints.source());
}

}  // namespace trueup
