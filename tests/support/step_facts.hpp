#pragma once

#include <TopoDS_Shape.hxx>
#include <map>
#include <ostream>
#include <string>

#include "trueup/convert.hpp"

namespace trueup {

/// Lets GoogleTest print a face type by name.
void PrintTo(FaceType type, std::ostream* stream);

namespace test {

using FaceCounts = std::map<FaceType, int>;

/// Seams and the point-like edges at poles are not counted: no designer drew them.
struct EdgeCounts {
  int lines = 0;
  int circles = 0;
  int ellipses = 0;
  int others = 0;
};

/// What OpenCASCADE finds in a STEP file.
struct StepFacts {
  bool valid = false;
  bool closed = false;
  int solids = 0;
  int shells = 0;
  double volume = 0;
  double gap = 0;    ///< The widest tolerance that it gave an edge or a vertex.
  FaceCounts faces;  ///< Every free-form face counts as a spline.
  EdgeCounts edges;
};

StepFacts facts_of(const TopoDS_Shape& shape);

/// These take the file's text, and throw std::runtime_error if it holds no shape.
TopoDS_Shape read_shape(const std::string& step);
StepFacts read_back(const std::string& step);

/// Whether its Boolean operations would refuse the file's solid.
bool crosses_itself(const std::string& step);

}  // namespace test
}  // namespace trueup
