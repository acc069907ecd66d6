#include "report/json_parts.hpp"
#include "trueup/report.hpp"

namespace trueup {
namespace {

using report::Json;

Json describe(const Deviation& deviation) { return {{"max", deviation.max}, {"rms", deviation.rms}}; }

Json describe(const std::vector<StageTime>& times) {
  Json json = Json::object();
  for (const auto& [stage, seconds] : times) json[stage] = json.value(stage, 0.0) + seconds;
  return json;
}

/// Only of the parameters that the face has.
Json describe(const Uncertainty& uncertainty, const Json& face) {
  Json json = {{"origin", uncertainty.position}};
  for (const auto& [name, value] : {std::pair("axis", report::in_degrees(uncertainty.direction)),
                                    {"radius", uncertainty.radius},
                                    {"major_radius", uncertainty.major_radius},
                                    {"half_angle", report::in_degrees(uncertainty.half_angle)}})
    if (face.contains(name)) json[name] = value;
  return json;
}

Json describe(const FaceReport& face) {
  Json json = {
      {"id", face.id}, {"name", face.name}, {"type", to_string(face.type)}, {"area", face.area}, {"rms", face.rms}};
  if (face.primitive) std::visit([&](const auto& shape) { report::add_parameters(shape, json); }, *face.primitive);
  if (face.uncertainty) json["uncertainty"] = describe(*face.uncertainty, json);
  if (face.seen) json["seen"] = *face.seen;
  if (face.rms_before) json["rms_before"] = *face.rms_before;
  if (face.place) json["place"] = report::describe(*face.place);
  if (!face.role.empty()) json["role"] = face.role;
  if (!face.part.empty()) json["part"] = face.part;
  if (!face.fallback.empty()) json["fallback"] = face.fallback;
  return json;
}

Json describe(const RegularityReport& regularity) {
  Json json = {{"type", to_string(regularity.type)},
               {"faces", regularity.faces},
               {"value", nullptr},
               {"priority", regularity.priority},
               {"status", to_string(regularity.status)}};
  if (regularity.value) json["value"] = regularity.is_angle ? report::in_degrees(*regularity.value) : *regularity.value;
  if (regularity.status == ConstraintStatus::rejected) json["reason"] = regularity.reason;
  return json;
}

Json describe(const FeatureReport& feature) {
  Json json = {{"id", feature.id}, {"type", to_string(feature.type)}, {"faces", feature.faces}};
  for (const auto& [name, point] :
       {std::pair("origin", feature.origin), {"axis", feature.axis}, {"seat", feature.seat}})
    if (point) json[name] = report::describe(*point);
  for (const auto& [name, value] : feature.sizes)
    json[name] = name.ends_with("angle") ? report::in_degrees(value) : value;
  for (const auto& [name, value] : feature.uncertainties)
    json["uncertainty"][name] = name.ends_with("angle") ? report::in_degrees(value) : value;
  if (feature.through) json["through"] = *feature.through;
  if (!feature.inferred.empty()) json["inferred"] = feature.inferred;
  if (!feature.screw.empty()) json["screw"] = feature.screw;
  if (const auto& thread = feature.thread)
    json.update(
        {{"hand", thread->left_handed ? "left" : "right"}, {"starts", thread->starts}, {"internal", thread->internal}});
  json["similar"] = feature.similar;
  return json;
}

Json describe(const PatternReport& pattern) {
  Json json = {{"id", pattern.id}, {"type", to_string(pattern.type)}, {"count", pattern.count}};
  json.update(
      pattern.type == PatternType::circular
          ? Json{{"radius", pattern.radius}, {"angle", report::in_degrees(pattern.angle)}, {"full", pattern.full}}
          : Json{{"spacing", pattern.spacing}});
  report::add_parameters(Plane{pattern.origin, pattern.axis}, json);
  json.update({{"degree", pattern.degree}, {"features", pattern.features}, {"left_out", pattern.left_out}});
  json["of"] = pattern.of ? describe(*pattern.of) : Json();
  return json;
}

Json describe(const AlignmentReport& line) {
  return {{"type", line.by_type ? "by_type" : "global"},
          {"origin", report::describe(line.origin)},
          {"direction", report::describe(line.direction)},
          {"normal", report::describe(line.normal)},
          {"features", line.features}};
}

Json describe(const SizeChange& change) {
  const auto shown = [&](double value) { return change.size.ends_with("angle") ? report::in_degrees(value) : value; };
  return {{"size", change.size}, {"of", change.of}, {"before", shown(change.before)}, {"after", shown(change.after)}};
}

Json describe(const Plane& plane) {
  Json json;
  report::add_parameters(plane, json);
  return json;
}

Json describe(const StepReport& step) {
  Json json = {{"type", to_string(step.type)},
               {"name", step.name},
               {"text", step.text},
               {"body", step.body},
               {"faces", step.faces},
               {"parameters", step.parameters}};
  if (step.origin && step.axis)
    json.update({{"cuts", step.cuts},
                 {"origin", report::describe(*step.origin)},
                 {"axis", report::describe(*step.axis)},
                 {"copies", step.copies}});
  if (step.pattern) json["pattern"] = to_string(*step.pattern);
  json["in_openscad"] = step.in_openscad;
  return json;
}

template <class Item>
Json describe_all(const std::vector<Item>& items) {
  Json all = Json::array();
  for (const Item& item : items) all.push_back(describe(item));
  return all;
}

Json describe(const History& history) {
  Json parameters = Json::object();
  for (const auto& [name, type, value, meaning] : history.parameters)
    parameters[name] = type == ParameterType::count
                           ? Json(std::lround(value))
                           : Json(type == ParameterType::angle ? report::in_degrees(value) : value);
  Json json = {{"exact", history.exact},
               {"deviation", history.deviation},
               {"left_out", history.left_out},
               {"parameters", parameters},
               {"steps", describe_all(history.steps)}};
  if (history.steps.empty()) json["reason"] = history.reason;
  return json;
}

Json describe(const Summary& summary, std::size_t face_count) {
  Json json = {{"solid", summary.solid},
               {"bodies", summary.bodies},
               {"faces", face_count},
               {"volume", summary.volume},
               {"analytic_share", summary.analytic_share},
               {"deviation", describe(summary.deviation)},
               {"reverse_deviation", describe(summary.reverse_deviation)},
               {"tolerance", summary.tolerance},
               {"rounding", summary.rounding},
               {"sag", summary.sag},
               {"moved", summary.moved},
               {"gap", summary.gap},
               {"seconds", describe(summary.seconds)}};
  if (!summary.flaw.empty()) json["flaw"] = summary.flaw;
  if (summary.timed_out) json["timed_out"] = true;
  if (summary.unit_in_doubt) json["unit_in_doubt"] = true;
  if (summary.scan) json["scan"] = {{"noise", summary.scan->noise}, {"spacing", summary.scan->spacing}};
  if (summary.degrees_of_freedom)
    json.update({{"converged", summary.converged}, {"degrees_of_freedom", *summary.degrees_of_freedom}});
  return json;
}

}  // namespace

std::string to_json(const Conversion& conversion) {
  Json json({{"format", report::kFormat},
             {"summary", describe(conversion.summary, conversion.faces.size())},
             {"faces", describe_all(conversion.faces)},
             {"regularities", describe_all(conversion.regularities)},
             {"features", describe_all(conversion.recognition.features)},
             {"patterns", describe_all(conversion.recognition.patterns)},
             {"alignments", describe_all(conversion.recognition.alignments)},
             {"mirror_planes", describe_all(conversion.recognition.mirror_planes)},
             {"constraints", report::describe(conversion.constraints)},
             {"changes", describe_all(conversion.recognition.changes)},
             {"notes", conversion.notes}});
  if (const auto& [removed, kept] = conversion.removal; !removed.empty() || !kept.empty())
    json["removal"] = {{"removed", removed}, {"kept", kept}};
  if (conversion.history) json["history"] = describe(*conversion.history);
  return report::text_of(json);
}

}  // namespace trueup
