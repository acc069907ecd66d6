#pragma once

#include "implicit/matrix.hpp"

namespace trueup::implicit {

/// Local coordinates (x - centre) / radius, in which a set of points fills the unit ball.
struct Ball {
  Vector centre;
  double radius = 0;
};

/// The least ball around both.
Ball enclosing(const Ball& a, const Ball& b);

/// The monomials up to a degree, by degree and then as in a dictionary: 1, x, y, x², xy, y², …
/// Those of a lower degree come first, so they share a leading block of every matrix here.
class Monomials {
 public:
  Monomials(int dimension, int degree);

  /// As a real number, since it may be huge.
  static double count(int dimension, int degree);

  int dimension() const { return dimension_; }
  int degree() const { return static_cast<int>(ends_.size()) - 1; }
  int size() const { return ends_.back(); }
  /// The number of those up to `degree`.
  int size(int degree) const { return ends_[degree]; }

  /// The index of a monomial below the highest degree, times a coordinate.
  int times(int monomial, int axis) const { return products_[monomial * dimension_ + axis]; }
  int exponent(int monomial, int axis) const { return exponents_[monomial][axis]; }

  /// Fills `values` with the leading monomials at a point, in the ball's coordinates, times `weight`.
  void evaluate(std::span<const double> point, const Ball& ball, double weight, std::span<double> values) const;

  /// The triangular matrix that turns a polynomial's coefficients in one ball's coordinates into the other's.
  Matrix change_of_ball(const Ball& from, const Ball& to) const;

  /// The derivatives of the polynomials that are the columns of `polynomials`.
  Matrix derivatives(const Matrix& polynomials, int axis) const;

 private:
  /// A monomial as an earlier one times a coordinate.
  struct Step {
    int parent = 0;
    int axis = 0;
  };

  int dimension_;
  std::vector<int> ends_;
  std::vector<Step> steps_;
  std::vector<std::vector<int>> exponents_;
  std::vector<int> products_;
};

}  // namespace trueup::implicit
