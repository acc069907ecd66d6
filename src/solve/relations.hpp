#pragma once

#include <span>

#include "solve/constraint.hpp"

namespace trueup::solve {

// The constraints of Langbein's Table 2, and those made of them. Where a relation has several branches, such as the
// side of a plane or an angle and its supplement, it takes the one nearest to where the model stands.

/// A sum of measures and a constant, and what must hold for it to mean what it says.
struct Sum {
  std::vector<Measure> terms;
  double constant = 0;
  Constraint premise;

  Sum& add(const Sum& other, double factor);
};

inline Sum sum_of(const Measure& measure) { return {{measure}}; }
double value_of(const Model& model, const Sum& sum);

/// With the premise.
Constraint equal(const Sum& sum, double value);
Constraint equal(const Sum& a, const Sum& b);
Constraint at_most(const Sum& sum, double value);
Constraint at_least(const Sum& sum, double value);

/// The directions of a and b, in either sense.
Constraint parallel(int a, int b);
Constraint perpendicular(const Model& model, int a, int b);
Constraint on_axis(int point, int axis);
Constraint coaxial(int a, int b);
Constraint coplanar(int a, int b);
Constraint coincident(int a, int b);
Constraint average(int mean, std::span<const int> points);

/// The mean of some origins is as far from one of two parallel planes as from the other.
Constraint midway(std::span<const int> elements, int a, int b);

/// Between the directions; with `supplement`, against one of them reversed.
Sum angle_between(const Model& model, int a, int b, bool supplement);

/// As on a drawing: between planes, axes and centres. Planes, and a plane and an axis, must be parallel for it;
/// and so must axes that nearly are.
Sum distance_between(const Model& model, int a, int b);
/// The same being zero, in equations that keep their slope there.
Constraint touching(const Model& model, int a, int b);

/// Axes within this angle are taken to be meant parallel where a relation leaves that open.
constexpr double kNearlyParallel = 15 * kDegree;
bool nearly_parallel(const Element& a, const Element& b);

/// Two surfaces touch: along a line or a circle if they stand so, and else in a point near `place`.
Constraint tangent(const Model& model, int a, int b, const Vec3& place);

}  // namespace trueup::solve
