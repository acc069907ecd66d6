#pragma once

#include <nlohmann/json.hpp>
#include <numbers>
#include <span>

#include "trueup/constraints.hpp"
#include "trueup/vec.hpp"

/// What the JSON reports have in common.
namespace trueup::report {

using Json = nlohmann::ordered_json;

/// Raised only when a field changes its meaning or goes; new fields leave it as it is.
constexpr int kFormat = 1;

/// Adding zero turns -0 into 0.
inline Json describe(const Vec3& v) { return {v.x + 0.0, v.y + 0.0, v.z + 0.0}; }

/// A round angle comes out round, though no double is a round angle in radians.
inline double in_degrees(double radians) {
  const double degrees = radians / std::numbers::pi * 180;
  const double rounded = std::round(degrees * 1e6) / 1e6;
  return std::abs(rounded - degrees) < 1e-11 ? rounded : degrees;
}

template <class Shape>
void add_parameters(const Shape& shape, Json& json) {
  if constexpr (requires { shape.origin; }) json["origin"] = describe(shape.origin);
  if constexpr (requires { shape.axis; }) json["axis"] = describe(shape.axis);
  if constexpr (requires { shape.radius; }) json["radius"] = shape.radius;
  if constexpr (requires { shape.major_radius; }) json["major_radius"] = shape.major_radius;
  if constexpr (requires { shape.half_angle; }) json["half_angle"] = in_degrees(shape.half_angle);
  if constexpr (requires { shape.coefficients; }) json["coefficients"] = shape.coefficients;
}

inline Json describe(std::span<const ConstraintReport> constraints) {
  Json all = Json::array();
  for (const ConstraintReport& constraint : constraints) {
    Json& json = all.emplace_back(
        Json{{"text", constraint.text}, {"line", constraint.line}, {"status", to_string(constraint.status)}});
    if (constraint.status != ConstraintStatus::rejected) continue;
    json["conflicts_with"] = Json::array();
    for (const int other : constraint.conflicts_with) json["conflicts_with"].push_back(constraints[other].text);
    json["reason"] = constraint.reason;
  }
  return all;
}

/// Bytes of a name that are not UTF-8 become U+FFFD.
inline std::string text_of(const Json& json) {
  constexpr int kIndent = 2;
  return json.dump(kIndent, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace trueup::report
