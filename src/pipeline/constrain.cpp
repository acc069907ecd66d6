#include "pipeline/constrain.hpp"

#include <fmt/format.h>

#include <map>

#include "intent/beautify.hpp"
#include "intent/edit.hpp"
#include "intent/features/names.hpp"
#include "pipeline/describe.hpp"
#include "pipeline/in_source.hpp"
#include "trueup/report.hpp"

namespace trueup {
namespace {

using intent::Design;

solve::Scope scope_of(const Design& design, const Body& body) {
  const Solid& solid = *body.solid;
  std::map<int, int> element_of;
  const std::vector<int> ids = reported_ids(design, solid);
  for (int f = 0; f < design.face_count(); ++f) element_of[ids[f]] = f;
  solve::Scope scope;
  for (const FaceId id : solid.part.faces.ids()) {
    const auto element = element_of.find(solid.reported_as[id.index]);
    scope.add(
        solid.names[id.index],
        {element != element_of.end() ? element->second : kNone,
         std::string(to_string(type_of(body.segmentation.patches[solid.part.faces[id].patch], solid.part.faces[id])))});
  }
  return scope;
}

[[noreturn]] void refuse(const Solid& solid, const std::string& source) {
  constexpr size_t kMostNamed = 6;
  const auto name = [&](FaceId id) { return fmt::format("'{}'", solid.titles[id.index]); };
  std::vector<std::string> causes;
  causes.reserve(solid.collisions.size() + solid.faults.size());
  for (const auto& [a, b] : solid.collisions)
    causes.push_back(a == b ? name(a) + " vanishes" : fmt::format("{} collides with {}", name(a), name(b)));
  for (const Fault& fault : solid.collisions.empty() ? solid.faults : std::vector<Fault>{})
    causes.push_back(name(fault.face) + " is at fault");
  throw InputError(fmt::format("{}: these constraints leave no valid solid with the same faces and edges{}{}{}", source,
                               causes.empty() ? "" : ": ",
                               fmt::join(std::span(causes).first(std::min(kMostNamed, causes.size())), ", "),
                               causes.size() > kMostNamed ? ", ..." : ""));
}

}  // namespace

void adopt_surfaces(Design& design, Segmentation& segmentation) {
  for (int f = 0; f < design.face_count(); ++f)
    if (MeshPatch& patch = segmentation.patches[design.part.faces[design.faces[f].id].patch];
        patch.kind == PatchKind::analytic)
      patch.primitive = surface_of(design, f);
}

std::vector<int> reported_ids(const Design& design, const Solid& solid) {
  std::map<int, int> id_of_patch;
  for (const FaceId id : solid.part.faces.ids())
    if (const Face& face = solid.part.faces[id]; face.primitive && !face.is_facet)
      id_of_patch[face.patch] = solid.reported_as[id.index];
  std::vector<int> ids;
  ids.reserve(design.faces.size());
  for (const intent::DesignFace& face : design.faces)
    ids.push_back(id_of_patch.try_emplace(design.part.faces[face.id].patch, kNone).first->second);
  return ids;
}

void constrain(const Job& job, const Segmentation& fitted, Design& design, intent::Layout& layout, Stated& stated,
               const ConvertOptions& options, Body& body) {
  job.clock.start("fit");
  solve::Scope scope = scope_of(design, body);
  add_to_scope(layout, scope);
  const auto statements = stated.take(scope);
  if (statements.empty()) return;
  std::set<std::string> named;
  for (const solve::Statement& statement : statements)
    for (const solve::Token& name : statement.mentions()) named.insert(name.text);
  intent::Edit edit(design, layout, named);
  in_source(stated.source(), [&] { compile(statements, scope, edit.problem()); });
  const intent::Edit::Result result = edit.apply(options.solving, options.beautify.enabled);
  stated.record(result.verdicts);
  body.joint_fit = {result.converged, result.freedom, body.solid->deviations};
  if (!result.changed) return;
  drop_broken_patterns(design, layout);

  adopt_surfaces(design, body.segmentation);
  auto edited = std::make_unique<Solid>(try_solid(job, fitted, body.segmentation));
  if (!edited->collisions.empty() || (body.solid->sound && !edited->sound) ||
      edited->faults.size() > body.solid->faults.size())
    refuse(*edited, stated.source());
  body.solid = std::move(edited);
}

}  // namespace trueup
