#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/json_parts.hpp"
#include "report/text_parts.hpp"
#include "trueup/fit.hpp"

namespace trueup {
namespace {

using report::Json;
using report::line;

/// The summary stays on one screen; the JSON report has them all.
constexpr size_t kMostFacesListed = 24;

std::string_view type_of(const Shape& shape) {
  constexpr std::array<std::string_view, std::variant_size_v<Shape>> kNames{
      "plane", "cylinder",  "cone",   "sphere", "torus",  "quadric", "point",
      "line",  "direction", "length", "angle",  "circle", "ellipse"};
  return kNames[shape.index()];
}

void add_shape(const Shape& shape, Json& json) {
  json["type"] = type_of(shape);
  std::visit([&](const auto& one) { report::add_parameters(one, json); }, shape);
  if (const auto* ellipse = std::get_if<PlanarEllipse>(&shape)) json["minor_radius"] = ellipse->minor_radius;
  if (const auto* quadric = std::get_if<Quadric>(&shape))
    json.update({{"centre", quadric->centre ? report::describe(*quadric->centre) : Json()}, {"radii", quadric->radii}});
  if (const auto* length = std::get_if<Length>(&shape)) json["value"] = length->value;
  if (const auto* angle = std::get_if<Angle>(&shape)) json["value"] = report::in_degrees(angle->value);
}

std::string sizes_of(const Shape& shape) {
  Json json;
  add_shape(shape, json);
  std::string text;
  for (const char* size : {"radius", "major_radius", "minor_radius", "half_angle"})
    if (json.contains(size)) text += fmt::format(", {} {:.6g}", size, json[size].get<double>());
  if (const auto* quadric = std::get_if<Quadric>(&shape); quadric != nullptr && !quadric->radii.empty())
    text += fmt::format(", radii {:.6g}", fmt::join(quadric->radii, " "));
  return text;
}

}  // namespace

std::string to_json(const Fit& fit) {
  Json faces = Json::array();
  for (const FittedFace& face : fit.faces) {
    Json json = {{"id", faces.size()}, {"name", face.name}};
    add_shape(face.shape, json);
    json.update({{"points", face.points}, {"weight", face.weight}, {"rms_before", face.rms_before}, {"rms", face.rms}});
    faces.push_back(std::move(json));
  }
  Json auxiliaries = Json::array();
  for (const Auxiliary& auxiliary : fit.auxiliaries)
    add_shape(auxiliary.shape, auxiliaries.emplace_back(Json{{"name", auxiliary.name}}));
  const Json summary = {{"faces", fit.faces.size()},
                        {"solver", to_string(fit.options.solver)},
                        {"distance", to_string(fit.options.distance)},
                        {"converged", fit.converged},
                        {"iterations", fit.iterations},
                        {"degrees_of_freedom", fit.degrees_of_freedom},
                        {"size", fit.size},
                        {"rms_before", fit.rms_before},
                        {"rms", fit.rms},
                        {"seconds", {{"fit", fit.seconds}}}};
  return report::text_of({{"format", report::kFormat},
                          {"summary", summary},
                          {"faces", std::move(faces)},
                          {"auxiliaries", std::move(auxiliaries)},
                          {"constraints", report::describe(fit.constraints)},
                          {"notes", fit.notes}});
}

std::string to_text(const Fit& fit) {
  std::string text =
      line("solver", fmt::format("{}, {} distance: {} {} iterations", to_string(fit.options.solver),
                                 to_string(fit.options.distance),
                                 fit.converged ? "converged in" : "did not converge in", fit.iterations));
  text += line("rms", fmt::format("{:.4g} alone, {:.4g} under the constraints", fit.rms_before, fit.rms));
  text += line("freedom", fmt::format("{} degrees left", fit.degrees_of_freedom));
  for (const FittedFace& face : std::span(fit.faces).first(std::min(fit.faces.size(), kMostFacesListed)))
    text += line("face", fmt::format("{}: {}{}; rms {:.3g} -> {:.3g}", face.name, type_of(face.shape),
                                     sizes_of(face.shape), face.rms_before, face.rms));
  if (fit.faces.size() > kMostFacesListed)
    text += line("face", fmt::format("{} more; see the JSON report", fit.faces.size() - kMostFacesListed));
  text += report::constraint_lines(fit.constraints);
  for (const std::string& note : fit.notes) text += line("note", note);
  return text;
}

}  // namespace trueup
