#pragma once

#include "history/search/proposer.hpp"

namespace trueup::history {

/// Tools that give a body, in the order in which they are applied.
struct Recipe {
  std::vector<Tool> tools;
  std::vector<FaceId> unmade;  ///< The faces that they do not give.
  bool has_gaps = false;       ///< They leave some of its material out.
  double waste = 0;
};

/// Undoes a body from its last step to its first. Each time it takes the best tool that is right wherever no later one
/// overwrites it. Holes go first, and are the same for every strategy.
class Peeler {
 public:
  /// It refers to the target.
  Peeler(const Target& target, Budget& budget);

  /// Its motions that a strategy may focus on, those that sweep the most faces first.
  std::vector<int> foci() const;

  Recipe peel(const Strategy& strategy, Budget& budget) const;

 private:
  struct State {
    Progress progress;
    std::vector<Proposer> proposers;
    std::vector<Tool> tapers;

    /// False if it is wrong, or no longer needed. `from` is the proposer that should learn of that.
    bool take(const Candidate& candidate, Proposer* from);
    bool take_holes(Budget& budget);
    bool take_best(const Strategy& strategy, Budget& budget);
    void add_proposers(const std::vector<SweepCandidate>& candidates);
  };

  State start_;
};

}  // namespace trueup::history
