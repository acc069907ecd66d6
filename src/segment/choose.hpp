#pragma once

#include <functional>

#include "segment/candidates.hpp"

namespace trueup {

/// Lets candidates compete: the one that explains the most vertices with the fewest parameters claims its
/// facets, and the others compete again with what they have left. Returns how many were claimed.
int choose(Regions& regions, std::vector<Candidate> candidates,
           const std::function<bool(const Candidate&)>& is_credible);

}  // namespace trueup
