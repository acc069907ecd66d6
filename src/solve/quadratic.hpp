#pragma once

#include <vector>

#include "solve/element.hpp"

namespace trueup::solve {

/// A sum of squares near one element, in its variables x: cost + 2 slope·x + x·curvature·x.
struct Quadratic {
  double cost = 0;
  Local slope{};
  std::array<Local, kMostVariables> curvature{};

  /// Adds the square of `value + gradient·x`. Only the lower triangle is filled, until `finish`.
  void add(double value, const Local& gradient, int variables) {
    cost += value * value;
    for (int i = 0; i < variables; ++i) {
      slope[i] += value * gradient[i];
      for (int j = 0; j <= i; ++j) curvature[i][j] += gradient[i] * gradient[j];
    }
  }

  void add(const Quadratic& other) {
    cost += other.cost;
    for (int i = 0; i < kMostVariables; ++i) {
      slope[i] += other.slope[i];
      for (int j = 0; j < kMostVariables; ++j) curvature[i][j] += other.curvature[i][j];
    }
  }

  void finish(double weight) {
    cost *= weight;
    for (int i = 0; i < kMostVariables; ++i) {
      slope[i] *= weight;
      for (int j = 0; j <= i; ++j) curvature[j][i] = curvature[i][j] *= weight;
    }
  }

  double at(std::span<const double> x) const {
    double sum = cost;
    for (size_t i = 0; i < x.size(); ++i) {
      double row = 2 * slope[i];
      for (size_t j = 0; j < x.size(); ++j) row += curvature[i][j] * x[j];
      sum += row * x[i];
    }
    return sum;
  }
};

/// By element.
using Quadratics = std::vector<Quadratic>;

inline double cost_of(const Quadratics& all) {
  double cost = 0;
  for (const Quadratic& one : all) cost += one.cost;
  return cost;
}

}  // namespace trueup::solve
