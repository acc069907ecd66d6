#include "pipeline/find_history.hpp"

#include <fmt/core.h>

#include "exchange/occt/replay.hpp"
#include "history/explain.hpp"
#include "history/write/text.hpp"
#include "history/write/writers.hpp"
#include "intent/natural_frame.hpp"

namespace trueup {
namespace {

using history::Program;

/// OpenCASCADE may hang, and its work cannot be counted. These stop it: so many seconds, and more for each step.
constexpr double kReplaySeconds = 3;
constexpr double kSecondsPerStep = 0.25;

void make_features_known(const Recognition& recognition, const KeptSolids::Entry& entry, history::Names& names) {
  std::map<int, std::pair<std::string, std::string>> by_id;
  for (const FeatureReport& feature : recognition.features) {
    const auto pattern = std::ranges::find_if(recognition.patterns, [&](const PatternReport& one) {
      return std::ranges::count(one.features, feature.id) > 0;
    });
    for (const int id : feature.faces)
      by_id[id] = {feature.id, pattern == recognition.patterns.end() ? "" : pattern->id};
  }
  names.forget_faces();
  for (const FaceId face : entry.solid->faces.ids())
    if (const auto known = by_id.find(entry.ids[face.index]); known != by_id.end())
      names.know(face, known->second.first, known->second.second);
}

/// Each with those of its voids.
std::map<int, std::vector<FaceId>> faces_by_body(const Solid& solid) {
  std::map<int, std::vector<FaceId>> bodies;
  for (const FaceId face : solid.faces.ids()) {
    const int shell = solid.faces[face].shell;
    bodies[solid.shells[shell].void_of == kNone ? shell : solid.shells[shell].void_of].push_back(face);
  }
  return bodies;
}

std::vector<int> ids_of(std::span<const FaceId> faces, const KeptSolids::Entry& entry) {
  std::vector<int> ids;
  for (const FaceId face : faces) ids.push_back(entry.ids[face.index]);
  sort_unique(ids);
  return ids;
}

void report(const Program& program, int body, const KeptSolids::Entry& entry, History& result) {
  for (int i = 0; i < count_of(program.steps); ++i) {
    const history::Step& step = program.steps[i];
    StepReport& own = result.steps.emplace_back(StepReport{.type = step.type,
                                                           .name = step.name,
                                                           .body = body,
                                                           .cuts = step.cuts,
                                                           .faces = ids_of(step.faces, entry),
                                                           .text = describe(program, step),
                                                           .in_openscad = is_in_openscad(program, step)});
    if (!step.is_blend()) {
      const Frame place = program.value(step.places[0]);
      own.origin = program.pose.global(place.origin);
      own.axis = Frame{{}, program.pose.x, program.pose.y, program.pose.z}.global(step.cuts ? -place.z : place.z);
      own.copies = count_of(step.places);
      if (!step.repeats.empty()) own.pattern = step.repeats[0].type;
    }
    for (const history::Variable& variable : program.variables) {
      if (variable.step != i || variable.name.empty() || !variable.formula.empty()) continue;
      own.parameters.push_back(variable.name);
      result.parameters.push_back({variable.name, variable.type,
                                   variable.value * (variable.type == ParameterType::angle ? kDegree : 1),
                                   variable.meaning});
    }
  }
}

}  // namespace

std::shared_ptr<KeptSolids> keep_solid(const Body& body) {
  const Built& built = *body.solid;
  if (!built.seamless) return nullptr;
  return std::make_shared<KeptSolids>(
      KeptSolids{{{built.seamless, built.reported_as, intent::natural_frame(built.part), built.view}},
                 !built.is_spoilt() && std::ranges::all_of(built.seamless->shells, &Solid::Shell::closed)});
}

History find_history(const Conversion& conversion, std::string_view title, const Deadline& deadline) {
  if (!conversion.solids || !conversion.solids->are_closed) return {.reason = "the result is not a valid solid"};
  if (conversion.solids->is_assembly) return {.reason = "the input is an assembly; convert its parts one by one"};
  History result{.exact = true};
  history::Names names;
  std::vector<Program> programs;
  for (const KeptSolids::Entry& entry : conversion.solids->entries) {
    make_features_known(conversion.recognition, entry, names);
    const auto modeller = [&](const Program& program) {
      return replay(program, entry.solid->precision.size,
                    std::min(kReplaySeconds + kSecondsPerStep * count_of(program.steps),
                             deadline.seconds_left().value_or(INFINITY)));
    };
    for (const auto& [shell, faces] : faces_by_body(*entry.solid)) {
      history::Explanation found = explain(*entry.solid, faces, entry.frame, names, modeller, deadline);
      if (!found.program)
        return {.reason = conversion.summary.bodies > 1
                              ? fmt::format("in body {}, {}", programs.size() + 1, found.reason)
                              : found.reason};
      Frame& pose = programs.emplace_back(std::move(*found.program)).pose;
      pose = {entry.view.point(pose.origin), entry.view.direction(pose.x), entry.view.direction(pose.y),
              entry.view.direction(pose.z)};
      report(programs.back(), count_of(programs) - 1, entry, result);
      result.exact &= found.comparison.is_exact();
      result.deviation = std::max(result.deviation, found.comparison.deviation);
      std::ranges::copy(ids_of(found.comparison.left_out, entry), std::back_inserter(result.left_out));
    }
  }
  result.script = write_script(programs, title);
  result.freecad = write_macro(programs, title);
  result.openscad = write_openscad(programs, title);
  return result;
}

}  // namespace trueup
