#pragma once

#include <vector>

#include "solve/constraint.hpp"

namespace trueup::solve {

struct Term {
  int variable = 0;
  double factor = 0;
};

/// `value` plus the sum of the terms. A variable may stand in several.
struct Row {
  double value = 0;
  std::vector<Term> terms;

  double at(std::span<const double> step) const {
    double sum = value;
    for (const Term& term : terms) sum += term.factor * step[term.variable];
    return sum;
  }

  double largest_factor() const {
    double largest = 0;
    for (const Term& term : terms) largest = std::max(largest, std::abs(term.factor));
    return largest;
  }
};

/// Rows that must be zero, and rows that must not be positive.
struct Equations {
  std::vector<Row> equalities;
  std::vector<Row> inequalities;
};

/// Adds a constraint's first-order expansion about where the model stands (Buonamici and Lapini, equation 18).
void linearise(const Model& model, const Constraint& constraint, Equations& equations);
Equations linearise(const Model& model, const ConstraintList& constraints);

/// By how much the constraint is broken, as a length.
double violation(const Model& model, const Constraint& constraint);

/// A constraint holds if it is broken by no more than this.
double holding_limit(const Model& model);

}  // namespace trueup::solve
