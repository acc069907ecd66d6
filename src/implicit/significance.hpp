#pragma once

#include <cmath>

namespace trueup::implicit {

/// The value of χ² that lies so many standard deviations above its median (Wilson and Hilferty).
inline double chi_square(int freedom, double deviations) {
  const double variance = 2.0 / (9 * freedom);
  return freedom * std::pow(1 - variance + deviations * std::sqrt(variance), 3);
}

/// The sum of squared distances from a fit, and the number of points beyond those that determine it.
struct Residual {
  double squares = 0;
  int spare = 0;

  double variance() const { return squares / spare; }
};

/// Whether the freer fit gains more than it would from noise of any size: the likelihood ratio with Bartlett's factor.
inline bool gains_beyond_chance(const Residual& fit, const Residual& freer, double deviations) {
  const double factor = (fit.spare + freer.spare) / 2.0 - 1;
  return factor * std::log(fit.squares / freer.squares) > chi_square(fit.spare - freer.spare, deviations);
}

}  // namespace trueup::implicit
