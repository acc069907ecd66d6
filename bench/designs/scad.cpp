#include "scad.hpp"

#include <fmt/core.h>

namespace trueup::designs {
namespace {

constexpr int kFewestChords = 3;  // Two make a corner, not an arc.

int fragments_at(double radius, int fragments) {
  return fragments > 0 ? fragments : static_cast<int>(std::ceil(std::clamp(kPi * radius, 5.0, 30.0)));
}

/// A rounding error would put a profile's point across its axis, or tilt a face.
double tidy(double value) { return std::round(value * 1e12) / 1e12 + 0.0; }

std::string sketch_of(const Outline& outline, int fragments) {
  if (outline.size() == 1) return fmt::format("circle(r={});", outline.front().radius());
  const auto chords = [&](const Stroke& arc) {
    const double share = fragments_at(arc.radius(), fragments) * std::abs(arc.sweep) / kTurn;
    return std::max(kFewestChords, static_cast<int>(std::ceil(tidy(share))));
  };
  std::string points;
  for (const Vec2& point : points_along(outline, chords))
    points += fmt::format("{}[{}, {}]", points.empty() ? "" : ", ", tidy(point.x), tidy(point.y));
  return fmt::format("polygon([{}]);", points);
}

std::optional<std::string> solid_of(const Tool& tool, int fragments) {
  if (const auto* turned = std::get_if<Revolution>(&tool))
    return "rotate_extrude() " + sketch_of(turned->profile, fragments);
  const auto& [outline, low, high, draft] = std::get<Extrusion>(tool);
  if (draft != 0) return std::nullopt;
  return fmt::format("translate([0, 0, {}]) linear_extrude({}) {}", low, high - low, sketch_of(outline, fragments));
}

std::string motion_to(const Frame& place) {
  const auto row = [&](int i) {
    return fmt::format("[{}, {}, {}, {}]", tidy(place.x[i]), tidy(place.y[i]), tidy(place.z[i]), tidy(place.origin[i]));
  };
  return fmt::format("multmatrix([{}, {}, {}])", row(0), row(1), row(2));
}

}  // namespace

std::optional<std::string> scad_of(const Design& design, int fragments) {
  std::string part;
  for (const Step& step : design.steps) {
    const auto* add = std::get_if<Add>(&step.operation);
    const auto* cut = std::get_if<Cut>(&step.operation);
    if (!add && !cut) return std::nullopt;
    const std::optional<std::string> solid = solid_of(add ? add->tool : cut->tool, fragments);
    if (!solid) return std::nullopt;
    for (const Frame& place : step.places) part += fmt::format("{} {}\n", motion_to(place), *solid);
    part = fmt::format("{}() {{\n{}}}\n", add ? "union" : "difference", part);
  }
  const auto& [axis, angle, shift] = design.pose;
  return fmt::format("$fn = {};\ntranslate([{}, {}, {}]) rotate({}, [{}, {}, {}])\n{}", fragments, shift.x, shift.y,
                     shift.z, angle / kDegree, axis.x, axis.y, axis.z, part);
}

}  // namespace trueup::designs
