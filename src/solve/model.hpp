#pragma once

#include <span>
#include <vector>

#include "solve/element.hpp"

namespace trueup::solve {

/// The elements of one problem, with their variables numbered through.
class Model {
 public:
  explicit Model(double size) : size_(size) {}

  int add(const Element& element);
  const Element& operator[](int id) const { return elements_[id]; }
  /// The type must stay.
  Element& operator[](int id) { return elements_[id]; }
  int count() const { return count_of(elements_); }

  int first_variable(int id) const { return first_[id]; }
  int variables_of(int id) const { return first_[id + 1] - first_[id]; }
  int variables() const { return first_.back(); }
  int element_of_variable(int variable) const { return owners_[variable]; }

  double size() const { return size_; }
  /// An angle as the length that stands for it in equations.
  double arc(double radians) const { return radians * size_; }
  /// Equations are solved to this length. It allows for the rounding of coordinates far from the origin.
  double precision() const;

  void move(std::span<const double> step);
  /// Shortens a step so that no element turns farther than its linearisation holds.
  void limit(std::vector<double>& step) const;
  bool is_proper() const;

 private:
  double size_;
  double reach_ = 0;
  std::vector<Element> elements_;
  std::vector<int> first_{0};
  std::vector<int> owners_;  ///< By variable.
};

}  // namespace trueup::solve
