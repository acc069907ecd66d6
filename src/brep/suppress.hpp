#pragma once

#include <functional>

#include "brep/blends.hpp"
#include "brep/change.hpp"

namespace trueup::brep {

/// Takes chains of blends off some faces, those that were rolled last first, and extends their supports to sharp edges
/// (Slyadnev and Turlapov, 2020). `is_wanted` is asked before each. `on_gone` is told of each that went, and of the
/// edges that it leaves.
void suppress_blends(Editor& editor, std::vector<FaceId> faces, const std::function<bool(const Chain&)>& is_wanted,
                     const std::function<void(const Chain&, std::span<const EdgeId>)>& on_gone);

}  // namespace trueup::brep
