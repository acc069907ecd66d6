#pragma once

#include <algorithm>
#include <cmath>

namespace trueup {

/// When a descent ends.
struct Stopping {
  int most_steps = 0;
  double most_damping = 0;
  double converged = 0;        ///< A step that leaves this share of the cost is the last.
  double enough = 0;           ///< A cost that need not be lowered.
  double hopeless = INFINITY;  ///< A cost that is given up unless it falls quickly.
};

constexpr double kLeastDamping = 1e-13;

/// Levenberg-Marquardt for one surface. An iterate has its `cost`, and `next(damping)` gives the one after a damped
/// step, or nothing if there is none.
template <class Iterate>
Iterate descend(Iterate best, const Stopping& stopping) {
  constexpr double kStalled = 0.8;
  constexpr double kFirstDamping = 1e-8;
  double damping = kLeastDamping;
  for (int i = 0; i < stopping.most_steps && damping < stopping.most_damping && best.cost > stopping.enough; ++i) {
    const double as_good = best.cost / stopping.converged;
    auto trial = best.next(damping);
    // A small patch's cost lies in a narrow bent valley, where a good step first overshoots sideways.
    if (trial && trial->cost > as_good) trial = trial->next(damping);
    if (!trial || !(trial->cost < best.cost)) {
      if (trial && trial->cost < as_good) break;
      damping = std::max(damping * 100, kFirstDamping);
      continue;
    }
    const double left = trial->cost / best.cost;
    best = *trial;
    if (left > (best.cost > stopping.hopeless ? kStalled : stopping.converged)) break;
    damping = std::max(damping / 30, kLeastDamping);
  }
  return best;
}

}  // namespace trueup
