#include "implicit/family.hpp"

#include <algorithm>

namespace trueup::implicit {
namespace {

Family family_of(Family::Kind kind, const Monomials& monomials, const Matrix& basis) {
  Family family{kind, monomials, basis};
  for (int axis = 0; axis < monomials.dimension(); ++axis) family.slopes.push_back(monomials.derivatives(basis, axis));
  return family;
}

/// The first monomials, and room for more columns.
Matrix leading_basis(const Monomials& monomials, int leading, int more) {
  Matrix basis(monomials.size(), leading + more);
  for (int j = 0; j < leading; ++j) basis(j, j) = 1;
  return basis;
}

/// Adds a monomial times |x|² to a column.
void add_times_square(const Monomials& monomials, int monomial, Matrix& basis, int column) {
  for (int axis = 0; axis < monomials.dimension(); ++axis)
    basis(monomials.times(monomials.times(monomial, axis), axis), column) += 1;
}

Family round_family(int dimension) {
  const Monomials monomials(dimension, 2);
  Matrix basis = leading_basis(monomials, monomials.size(1), 1);
  add_times_square(monomials, 0, basis, monomials.size(1));
  return family_of(Family::Kind::round, monomials, basis);
}

Family cyclide_family() {
  const Monomials monomials(3, 4);
  const int quadratic = monomials.size(2);
  Matrix basis = leading_basis(monomials, quadratic, 4);
  for (int axis = 0; axis < 3; ++axis) {
    add_times_square(monomials, 1 + axis, basis, quadratic + axis);
    add_times_square(monomials, monomials.times(1 + axis, axis), basis, quadratic + 3);
  }
  return family_of(Family::Kind::cyclide, monomials, basis);
}

/// All polynomials up to a degree.
Family full_family(int dimension, int degree) {
  using enum Family::Kind;
  const Monomials monomials(dimension, degree);
  const Family::Kind curved = degree == 2 ? quadric : general;
  return family_of(degree == 1 ? flat : curved, monomials, leading_basis(monomials, monomials.size(), 0));
}

}  // namespace

void Family::combine(std::span<const double> monomial_values, std::span<double> values) const {
  if (is_full()) {
    std::ranges::copy(monomial_values.first(values.size()), values.begin());
    return;
  }
  std::ranges::fill(values, 0);
  for (int i = 0; i < basis.rows(); ++i)
    for (int j = 0; j < basis.columns(); ++j) values[j] += monomial_values[i] * basis(i, j);
}

std::vector<Family> families_up_to(int dimension, int degree) {
  std::vector<Family> families;
  for (int next = 1; next <= degree; ++next) {
    if (next == 2) families.push_back(round_family(dimension));
    if (next == 3 && dimension == 3 && degree >= 4) families.push_back(cyclide_family());
    families.push_back(full_family(dimension, next));
  }
  return families;
}

}  // namespace trueup::implicit
