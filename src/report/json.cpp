#include <nlohmann/json.hpp>
#include <numbers>

#include "trueup/report.hpp"

namespace trueup {
namespace {

using Json = nlohmann::ordered_json;

/// Raised only when a field changes its meaning or goes; new fields leave it as it is.
constexpr int kFormat = 1;
constexpr int kIndent = 2;

/// Adding zero turns -0 into 0.
Json describe(const Vec3& v) { return {v.x + 0.0, v.y + 0.0, v.z + 0.0}; }

Json describe(const Deviation& deviation) { return {{"max", deviation.max}, {"rms", deviation.rms}}; }

Json describe(const std::vector<StageTime>& times) {
  Json json = Json::object();
  for (const auto& [stage, seconds] : times) json[stage] = json.value(stage, 0.0) + seconds;
  return json;
}

template <class Shape>
void add_parameters(const Shape& shape, Json& json) {
  json["origin"] = describe(shape.origin);
  if constexpr (requires { shape.axis; }) json["axis"] = describe(shape.axis);
  if constexpr (requires { shape.radius; }) json["radius"] = shape.radius;
  if constexpr (requires { shape.major_radius; }) json["major_radius"] = shape.major_radius;
  if constexpr (requires { shape.half_angle; }) json["half_angle"] = shape.half_angle / std::numbers::pi * 180;
}

Json describe(const FaceReport& face) {
  Json json = {
      {"id", face.id}, {"name", face.name}, {"type", to_string(face.type)}, {"area", face.area}, {"rms", face.rms}};
  if (face.primitive) std::visit([&](const auto& shape) { add_parameters(shape, json); }, *face.primitive);
  if (!face.part.empty()) json["part"] = face.part;
  if (!face.fallback.empty()) json["fallback"] = face.fallback;
  return json;
}

Json describe(const Summary& summary, std::size_t face_count) {
  return {{"solid", summary.solid},
          {"bodies", summary.bodies},
          {"faces", face_count},
          {"volume", summary.volume},
          {"analytic_share", summary.analytic_share},
          {"deviation", describe(summary.deviation)},
          {"reverse_deviation", describe(summary.reverse_deviation)},
          {"tolerance", summary.tolerance},
          {"rounding", summary.rounding},
          {"sag", summary.sag},
          {"seconds", describe(summary.seconds)}};
}

}  // namespace

std::string to_json(const Conversion& conversion) {
  Json faces = Json::array();
  for (const FaceReport& face : conversion.faces) faces.push_back(describe(face));
  const Json report = {{"format", kFormat},
                       {"summary", describe(conversion.summary, conversion.faces.size())},
                       {"faces", std::move(faces)},
                       {"notes", conversion.notes}};
  return report.dump(kIndent, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace trueup
