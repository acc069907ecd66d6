#pragma once

#include <span>

#include "geometry/small_matrix.hpp"
#include "solve/quadratic.hpp"

namespace trueup::solve {

/// The efficient representation (Buonamici and Lapini, equations 9 and 10): all that a face's points say about a
/// polynomial distance, in a matrix whose size does not depend on their number.
class Moments {
 public:
  /// The quadric's terms, and for a torus r²x, r²y, r²z and r⁴.
  static constexpr int kMostTerms = 14;
  using Terms = std::array<double, kMostTerms>;

  /// With `faithful`, the polynomial is divided by the rms of its gradient over the points, which makes it the
  /// Euclidean distance to first order. Otherwise it is algebraic: divided once, by what that is at the start.
  Moments(const Element& start, std::span<const Vec3> points, bool faithful);

  double cost(const Element& surface) const;
  Quadratic expand(const Element& surface, double size) const;

 private:
  Element in_own_units(Element surface) const;
  double steepness(const Element& e) const;
  Terms residuals(const Element& local) const;

  Vec3 centre_;
  double scale_ = 1;
  Matrix3 spread_;  ///< Of the points, in units of the scale.
  int first_term_ = 0;
  int end_term_ = 0;
  std::array<Terms, kMostTerms> root_{};  ///< Its transpose times itself is the matrix of moments.
  double fixed_steepness_ = 0;
};

}  // namespace trueup::solve
