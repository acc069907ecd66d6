#pragma once

#include "implicit/factor.hpp"

namespace trueup::implicit {

/// A linear space of polynomials that every motion and scaling maps to itself.
struct Family {
  enum class Kind {
    flat,     ///< Degree 1.
    round,    ///< Circles and spheres.
    quadric,  ///< All of degree 2.
    cyclide,  ///< (x² + y² + z²)² + (x² + y² + z²) · linear + quadratic, which holds the tori.
    general,  ///< All of a degree above 2.
  };

  Kind kind;
  Monomials monomials;
  Matrix basis;                ///< A column for each polynomial.
  std::vector<Matrix> slopes;  ///< Its derivatives along each axis.

  int degree() const { return monomials.degree(); }
  /// So many points determine a member.
  int freedom() const { return basis.columns() - 1; }
  /// Whether it has all polynomials of its degree.
  bool is_full() const { return basis.columns() == monomials.size(); }
  /// Fills `values` with those of its polynomials, from those of the monomials.
  void combine(std::span<const double> monomial_values, std::span<double> values) const;
};

/// The families up to a degree, by rising freedom.
std::vector<Family> families_up_to(int dimension, int degree);

}  // namespace trueup::implicit
