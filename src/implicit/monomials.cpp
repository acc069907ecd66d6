#include "implicit/monomials.hpp"

#include <map>

namespace trueup::implicit {

Ball enclosing(const Ball& a, const Ball& b) {
  const double apart = distance(a.centre, b.centre);
  if (apart + b.radius <= a.radius) return a;
  if (apart + a.radius <= b.radius) return b;
  Ball both{a.centre, (apart + a.radius + b.radius) / 2};
  const double share = (both.radius - a.radius) / apart;
  for (size_t k = 0; k < both.centre.size(); ++k) both.centre[k] += share * (b.centre[k] - a.centre[k]);
  return both;
}

Monomials::Monomials(int dimension, int degree)
    : dimension_(dimension), ends_{1}, steps_(1), exponents_{std::vector<int>(dimension)} {
  std::map<std::vector<int>, int> index;
  int parent = 0;
  while (this->degree() < degree) {
    for (; parent < size(); ++parent) {
      for (int axis = 0; axis < dimension; ++axis) {
        std::vector<int> product = exponents_[parent];
        ++product[axis];
        const auto [entry, is_new] = index.try_emplace(product, static_cast<int>(steps_.size()));
        products_.push_back(entry->second);
        if (!is_new) continue;
        steps_.push_back({parent, axis});
        exponents_.push_back(product);
      }
    }
    ends_.push_back(static_cast<int>(steps_.size()));
  }
}

double Monomials::count(int dimension, int degree) {
  double count = 1;
  for (int k = 1; k <= dimension; ++k) count = count * (static_cast<double>(degree) + k) / k;
  return count;
}

void Monomials::evaluate(std::span<const double> point, const Ball& ball, double weight,
                         std::span<double> values) const {
  values[0] = 1;
  for (int k = 0; k < dimension_; ++k) values[1 + k] = (point[k] - ball.centre[k]) / ball.radius;
  for (size_t j = 1 + dimension_; j < values.size(); ++j)
    values[j] = values[steps_[j].parent] * values[1 + steps_[j].axis];
  for (double& value : values) value *= weight;
}

Matrix Monomials::change_of_ball(const Ball& from, const Ball& to) const {
  Matrix change(size(), size());
  change(0, 0) = 1;
  const double scale = to.radius / from.radius;
  for (int j = 1; j < size(); ++j) {
    const auto [parent, axis] = steps_[j];
    const double shift = (to.centre[axis] - from.centre[axis]) / from.radius;
    for (int i = 0; i <= parent; ++i) {
      change(i, j) += shift * change(i, parent);
      change(times(i, axis), j) += scale * change(i, parent);
    }
  }
  return change;
}

Matrix Monomials::derivatives(const Matrix& polynomials, int axis) const {
  Matrix result(size(degree() - 1), polynomials.columns());
  for (int i = 0; i < result.rows(); ++i)
    for (int j = 0; j < result.columns(); ++j) result(i, j) = (exponent(i, axis) + 1) * polynomials(times(i, axis), j);
  return result;
}

}  // namespace trueup::implicit
