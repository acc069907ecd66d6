#pragma once

#include "geometry/view.hpp"
#include "intent/features/layout.hpp"

namespace trueup::intent {

/// A named layout in the public terms, as the design now stands, with its alignments and the part's mirror planes.
/// `ids` are by the design's face, and kNone for one that fell back.
Recognition report_layout(Design& design, const Layout& layout, std::span<const int> ids, const View& view);

}  // namespace trueup::intent
