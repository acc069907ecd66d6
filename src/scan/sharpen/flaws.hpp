#pragma once

#include "scan/sharpen/tessellate.hpp"

namespace trueup::scan {

struct Fold {
  Vec3 place;
  int region = 0;
};

/// The places where sharpening went wrong: a triangle is folded over, or a vertex is off one of its surfaces.
std::vector<Fold> find_flaws(const Tessellation& tessellation, const Precision& precision);

/// Makes the samples about each flaw free-form, so that a spline takes the scan's own shape there. A region goes
/// wholly if that leaves little of it.
void patch_flaws(Regions& regions, std::span<const Vec3> flaws, int rings);

}  // namespace trueup::scan
