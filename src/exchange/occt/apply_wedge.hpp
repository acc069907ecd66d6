#pragma once

#include "brep/reassemble.hpp"
#include "brep/wedge.hpp"

namespace trueup {

/// The boundary of a STEP file's solid, whose faces have these ids, once the wedge has made its blend sharp. Things
/// within `fuzz` are one. It has no faces if the blend stays. Nothing if OpenCASCADE crashes, or takes more than
/// `seconds`.
std::optional<brep::Pieces> apply_wedge(const std::string& step, std::span<const FaceId> ids, const brep::Wedge& wedge,
                                        double fuzz, double seconds);

}  // namespace trueup
