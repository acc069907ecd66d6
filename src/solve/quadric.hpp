#pragma once

#include <optional>
#include <vector>

#include "solve/constraint.hpp"

namespace trueup::solve {

/// A quadric as a designer sees it.
struct QuadricForm {
  std::array<Vec3, 3> directions;  ///< The principal ones, the least curved first.
  int main = 0;                    ///< Which of them differs most from the other two.
  Vec3 foot;                       ///< The point of the main axis that is nearest to the quadric's origin.
  std::optional<Vec3> centre;
  bool has_waist = false;  ///< The section across the main axis through the centre is an ellipse.
  /// Each with its direction, the longest first: an ellipsoid's three, or those of the section through the waist or
  /// else through the foot. None if that is no ellipse.
  std::vector<std::pair<double, int>> radii;
};

/// Noise gives every quadric a centre. One counts as a cylinder or a paraboloid if it is slender, and longer than
/// `size`. An ellipse is a cylinder along z.
QuadricForm form_of(const Element& quadric, double size);

/// Whether a quadric's section in z = 0 is an ellipse.
bool has_elliptic_section(const QuadricTerms& coefficients);

/// As `evaluate`, for a shear, a rise or a semi-axis.
double evaluate_on_quadric(const Model& model, const Measure& measure, std::array<Slope, 3>& slopes);

}  // namespace trueup::solve
