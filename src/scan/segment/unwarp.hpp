#pragma once

#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// By sample: the shift that undoes a scanner's slow warp. That is a smooth field in space, which the wide faces show
/// by leaving their surfaces. Without it a small face follows the warp and misses the wide ones that it should touch.
/// Empty if no such field explains part of their misfit.
std::vector<Vec3> shifts_against_warp(const Regions& regions);

}  // namespace trueup::scan
