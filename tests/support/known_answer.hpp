#pragma once

#include <optional>
#include <vector>

#include "support/step_facts.hpp"
#include "trueup/convert.hpp"

namespace trueup::test {

/// What the designer drew.
struct KnownAnswer {
  FaceCounts faces;  ///< Every free-form face counts as a spline.
  /// `others` is a least count, since a seam may split such an edge.
  std::optional<EdgeCounts> edges;
  std::vector<double> radii;  ///< Of the cylinders, the spheres and the tori's tubes, in rising order.
  double volume = 0;
  int bodies = 1;
  int voids = 0;
  double precision =
      1e-5;  ///< Of radii and volume, relative. Float32 moves a small radius far from the origin this much.
};

/// Holds both the report and the STEP file, read back, against the answer.
void expect_answer(const Conversion& result, const KnownAnswer& answer);

/// The surfaces of one type, in the order of their faces.
template <class Shape>
std::vector<Shape> surfaces_of(const Conversion& result) {
  std::vector<Shape> shapes;
  for (const FaceReport& face : result.faces) {
    if (face.primitive && std::holds_alternative<Shape>(*face.primitive))
      shapes.push_back(std::get<Shape>(*face.primitive));
  }
  return shapes;
}

}  // namespace trueup::test
