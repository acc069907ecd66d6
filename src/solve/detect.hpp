#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solve/element.hpp"

namespace trueup::solve {

/// Finds one surface of each of the types among points that belong to no face, by random sample consensus.
/// `known` surfaces explain some of the points already. Nothing if the points do not hold them all.
std::optional<std::vector<Element>> detect_surfaces(std::span<const ElementType> types, std::span<const Element> known,
                                                    std::span<const Vec3> points, bool planar, std::uint64_t seed);

}  // namespace trueup::solve
