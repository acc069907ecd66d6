#pragma once

namespace trueup::implicit {

/// Random patches like the data: in [-1, 1]ⁿ, and with as many points. They are the same in every run.
struct Training {
  int dimension = 0;
  int points = 0;
};

/// The singular value ξ that parts patches of a degree from those of the next (Algorithm 2).
double degree_threshold(const Training& training, int degree);

/// The singular value η at which merging stops (Algorithm 3).
double stop_threshold(const Training& training, int max_degree);

}  // namespace trueup::implicit
