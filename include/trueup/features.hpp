#pragma once

#include <array>

namespace trueup {

enum class PatternType { linear, circular, mirror };

/// How Gauthier et al. choose among repetitions that overlap. The last two go from the innermost repetition outwards.
enum class PatternRule { most_features, lowest_degree, largest_copies, shortest_spacing };

/// In the paper's order.
inline constexpr std::array kPatternRules{PatternRule::most_features, PatternRule::lowest_degree,
                                          PatternRule::largest_copies, PatternRule::shortest_spacing};

}  // namespace trueup
