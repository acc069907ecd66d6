#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trueup/features.hpp"

namespace trueup {

enum class StepType { extrude, revolve, hole, fillet, chamfer, shell };

std::string_view to_string(StepType type);

enum class ParameterType { length, angle, count };

/// A number that a history's files start with, for a user to change.
struct HistoryParameter {
  std::string name;
  ParameterType type = ParameterType::length;
  double value = 0;  ///< An angle is in radians here, and in degrees in the files.
  std::string meaning;
};

struct StepReport {
  StepType type = StepType::extrude;
  std::string name;
  int body = 0;
  bool cuts = false;           ///< Of an extrusion, a revolution or a hole: it takes material away.
  std::vector<int> faces;      ///< Those of the result that it makes.
  std::optional<Vec3> origin;  ///< Of its sketch, or where a hole starts.
  std::optional<Vec3> axis;    ///< That it runs along or turns about.
  int copies = 1;
  std::optional<PatternType> pattern;   ///< How the copies lie, unless each has its own place.
  std::vector<std::string> parameters;  ///< The names of those that it brings in.
  std::string text;                     ///< What it does, for people.
  bool in_openscad = true;              ///< OpenSCAD can express it.
};

/// The steps that a designer could have taken to the solid. There are none if no history was found.
struct History {
  bool exact = false;         ///< Replayed, they give every face of the solid, and no other.
  double deviation = 0;       ///< How far the replayed solid strays from it.
  std::vector<int> left_out;  ///< The faces that they do not give.
  std::vector<HistoryParameter> parameters;
  std::vector<StepReport> steps;
  std::string reason;    ///< Why there is none.
  std::string script;    ///< For build123d.
  std::string freecad;   ///< A macro.
  std::string openscad;  ///< Without the steps that it cannot express, which it names.
};

}  // namespace trueup
