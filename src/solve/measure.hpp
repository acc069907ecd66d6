#pragma once

#include "solve/constraint.hpp"

namespace trueup::solve {

/// A quantity without its factor, and its slopes by the elements a, b and c.
double evaluate(const Model& model, const Measure& measure, std::array<Slope, 3>& slopes);

/// With its factor.
double value_of(const Model& model, const Measure& measure);

}  // namespace trueup::solve
