#pragma once

#include <utility>
#include <vector>

#include "intent/design.hpp"
#include "solve/elimination.hpp"

namespace trueup::intent {

/// The joint fit under the constraints so far, to first order about where the design stands. Trying a constraint costs
/// only as much as the faces that it moves.
class Refit {
 public:
  /// The elimination is of constraints that hold in the design's model, and the costs are expanded there.
  Refit(const Design& design, solve::Elimination elimination, solve::Quadratics costs);

  /// Keeps the constraint if it can hold with the others, and no face's points object: enforced or implied.
  /// Else conflict or misfit; or skipped, if it would tie so many faces together that solving takes too long.
  Outcome attempt(const solve::Constraint& constraint);

  /// How far a sum can move before the points of some face object. 0 if the constraints settle it.
  double uncertainty(const solve::Sum& sum);

  /// To the least squares fit, unless that strains a face more than the steps taken so far.
  std::vector<double> step();

  /// In terms of sums handled, since the last call.
  std::int64_t take_work() {
    const std::int64_t done = work_ + elimination_.work();
    return done - std::exchange(taken_, done);
  }

 private:
  struct Neighbourhood {
    std::vector<int> unknowns;
    std::vector<int> faces;
  };

  std::int64_t most_entries() const;
  void grow();
  Outcome eliminate(const solve::Constraint& constraint, std::vector<int>& pivots, std::vector<int>& seeds);
  std::vector<int> faces_moved_by(std::span<const int> variables);
  Neighbourhood neighbourhood_of(std::span<const int> faces, std::span<const int> seeds, bool with_shared);
  /// With a `pull`, the answer to that alone; else the step to the least cost. By unknown.
  std::optional<std::vector<double>> solve_near(const Neighbourhood& near, const solve::Row* pull);
  double strain_of(std::span<const int> faces, std::span<const double> values) const;
  bool can_absorb(std::span<const int> pivots, std::span<const int> seeds);

  const Design& design_;
  solve::Elimination elimination_;
  solve::Quadratics costs_;
  std::vector<double> values_;  ///< Of the free variables: a step that no face objects to.
  std::vector<int> unknown_of_;
  std::vector<int> visited_;  ///< By face: the last visit that came by.
  int visit_ = 0;
  mutable std::int64_t work_ = 0;
  std::int64_t taken_ = 0;
};

}  // namespace trueup::intent
