#pragma once

#include <vector>

#include "intent/arrangements.hpp"
#include "intent/features/rule.hpp"

namespace trueup::intent {

/// A repetition of features. Its members are indices into the layout's.
struct Pattern {
  Repetition repetition;
  Arrangement arrangement;
  std::string name;
};

/// A design's features, which of them are alike, and how they repeat.
struct Layout {
  std::vector<DesignFeature> features;  ///< By type, the larger first, and then by position.
  std::vector<int> similar_to;          ///< By feature: the first that has its type and sizes (partial similarity).
  std::vector<Pattern> patterns;
};

Layout recognise_layout(Design& design, const std::vector<Direction>& directions,
                        const std::vector<PatternRule>& rules);

/// That similar features share their sizes, and that repetitions are even. Marks the axes that those cover.
void propose_layout(Design& design, const Layout& layout, std::vector<bool>& arranged, Proposals& proposals);
/// That patterns are centred on the part.
void propose_centring(Design& design, const std::vector<Direction>& directions, const Layout& layout,
                      Proposals& proposals);
/// The sizes of one of each set of similar features, and the patterns' spacings.
std::vector<Size> sizes_in(const Layout& layout);

/// The outermost planes of a direction, the lower first; nothing if there are not two.
std::optional<std::pair<int, int>> outer_planes(const Design& design, const Direction& direction);
/// Whether a pattern of such features has a place across this direction.
bool is_placed_along(const Design& design, const DesignFeature& feature, const Vec3& direction);
/// The elements whose mean is a pattern's centre.
std::vector<int> centre_of(const Layout& layout, const Pattern& pattern);

}  // namespace trueup::intent
