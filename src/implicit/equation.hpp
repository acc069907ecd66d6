#pragma once

#include "implicit/family.hpp"

namespace trueup::implicit {

/// An implicit equation, in a ball's coordinates.
struct Equation {
  Ball ball;
  Vector coefficients;  ///< Of the monomials.
  double rms = 0;       ///< Of the points that it was fitted to.
};

/// The triangular factor of the family's own collocation matrix.
Matrix values_of(const Factor& factor, const Family& family);

/// Discrete approximate implicitization with Taubin's normalisation: the member of the family with the least
/// Σq² / Σ|∇q|² over the points. That is their mean squared distance, to first order.
/// The factor may be of a higher degree than the family.
Equation fit(const Factor& factor, const Family& family);

/// That fit weighs each point by the gradient there, so it neglects the parts near a node or cusp. This gives each part
/// the weight of its points.
Equation refit_evenly(Equation equation, std::span<const Factor> parts, const Family& family);

/// The fit's measure for other points.
double rms_distance(const Equation& equation, const Factor& factor, const Monomials& monomials);

Vector coefficients_in(const Ball& ball, const Equation& equation, const Monomials& monomials);

/// In the ball's units.
Vector gradient_at(std::span<const double> point, const Equation& equation, const Monomials& monomials);

/// A fit, and how far it can change before it leaves its points by more than a tolerance.
class ConfidenceRegion {
 public:
  ConfidenceRegion(const Factor& factor, const Family& family, double tolerance);

  const Equation& equation() const { return equation_; }

  /// A bound on the change of the coefficients in a ball's coordinates, as a share of their length.
  double share_in(const Ball& ball) const;

  /// Whether some such change brings the hypersurface within `margin` of a point.
  bool reaches(std::span<const double> point, double margin) const;

 private:
  const Family* family_;
  Equation equation_;
  Matrix stiffness_;  ///< A change e of the family's coefficients is allowed while |stiffness e| ≤ 1.
};

}  // namespace trueup::implicit
