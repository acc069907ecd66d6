#pragma once

#include "intent/features/layout.hpp"

namespace trueup::intent {

/// The sizes that differ by more than `least` from what they were `before` an edit: those of the features and the
/// patterns, and of the other faces their radii, their angles, and how thick and how long the body is between them.
/// `face_names` are by the design's face, and empty for one that fell back.
std::vector<SizeChange> list_changes(Design& design, const Layout& layout, const solve::Model& before,
                                     std::span<const std::string> face_names, double least);

}  // namespace trueup::intent
