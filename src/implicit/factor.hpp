#pragma once

#include "implicit/monomials.hpp"
#include "trueup/cluster.hpp"

namespace trueup::implicit {

inline int point_count(const Patch& patch) { return static_cast<int>(patch.coordinates.size()) / patch.dimension; }

inline std::span<const double> point_of(const Patch& patch, int index) {
  return std::span(patch.coordinates).subspan(static_cast<size_t>(index) * patch.dimension, patch.dimension);
}

/// About the points' centre of mass.
Ball ball_of(const Patch& patch);

/// The triangular factor of a collocation matrix. It holds all that a fit needs, however many points there were.
struct Factor {
  Ball ball;
  Matrix upper;
  double points = 0;
};

/// Each point's row is multiplied by `weight`.
Factor factor_of(const Patch& patch, const Monomials& monomials, const Ball& ball, double weight = 1);

/// The factor of the points of both.
Factor joined(const Factor& a, const Factor& b, const Monomials& monomials);

}  // namespace trueup::implicit
