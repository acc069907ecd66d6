#pragma once

namespace trueup::implicit {

/// Random patches like the data: in [-1, 1]ⁿ, as large, as noisy and with as many points. They are the same in every
/// run.
struct Training {
  int dimension = 0;
  int points = 0;
  double reach = 0.3;  ///< Half the width of a patch.
  double noise = 0;    ///< The standard deviation of each coordinate.
};

/// The singular value ξ that parts patches of a degree from those of the next (Algorithm 2).
double degree_threshold(const Training& training, int degree);

/// The singular value η at which merging stops (Algorithm 3).
double stop_threshold(const Training& training, int max_degree);

}  // namespace trueup::implicit
