#pragma once

#include <TopoDS_Shape.hxx>
#include <optional>
#include <vector>

#include "support/step_facts.hpp"

namespace trueup::designs {

/// Adjacent faces on one surface.
struct Region {
  FaceType type = FaceType::spline;  ///< Every free-form face counts as a spline.
  std::optional<Primitive> surface;
  double area = 0;
  double perimeter = 0;
  Vec3 centroid;
  Mesh mesh;

  double width() const { return 2 * area / perimeter; }
  /// Whether all of another's vertices lie on this one's primitive.
  bool carries(const Region& other, double tolerance) const;
};

/// An edge between two regions.
struct Border {
  int left = 0;
  int right = 0;
  double length = 0;
  bool is_line = false;
  bool is_circle = false;
};

/// What there is to compare of a solid.
struct Survey {
  test::StepFacts facts;
  double size = 0;  ///< Twice the largest distance from the centroid.
  int faces = 0;
  std::vector<Region> regions;
  std::vector<Border> borders;

  bool is_sound() const { return facts.valid && facts.closed && facts.solids == 1 && facts.volume > 0; }
};

Survey survey(const TopoDS_Shape& shape);

}  // namespace trueup::designs
