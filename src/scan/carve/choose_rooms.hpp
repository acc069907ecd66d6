#pragma once

#include "scan/carve/complex.hpp"
#include "scan/carve/shapes.hpp"

namespace trueup::cells {

/// By cell: whether it is material. The solid differs little from the scan in volume, has little surface that the scan
/// does not show, and few edges. It has no voids, and no crumbs. The complex must conform, in the frame's coordinates.
std::vector<bool> choose_rooms(const Complex& complex, std::span<const Shape> shapes, const OrientedPoints& oriented,
                               const Frame& frame, const Scales& scales);

}  // namespace trueup::cells
