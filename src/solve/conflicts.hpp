#pragma once

#include <span>
#include <vector>

#include "solve/constraint.hpp"

namespace trueup::solve {

/// Explains rejections, by solving small subsets of the constraints.
class ConflictSearch {
 public:
  /// `accepted` hold in the model. The first `given` constraints are always in force.
  ConflictSearch(const Model& model, std::span<const Constraint> constraints, std::span<const int> accepted, int given);

  /// Earlier accepted constraints with which a rejected one cannot hold, none of which can be left out.
  /// No smaller set exists among the constraints nearest to it; to prove that for all is NP-hard.
  std::vector<int> smallest_conflict(int rejected) const;

 private:
  std::vector<int> suspects_of(int rejected) const;
  bool can_hold(std::vector<int> subset) const;
  std::vector<int> irreducible_conflict(int rejected, std::vector<int> suspects) const;
  bool find_conflict(std::vector<int>& chosen, std::span<const int> suspects, int more) const;

  const Model& model_;
  std::span<const Constraint> constraints_;
  int given_;
  std::vector<std::vector<int>> elements_;  ///< By constraint.
  std::vector<std::vector<int>> touching_;  ///< By element: the accepted constraints on it.
};

}  // namespace trueup::solve
