#pragma once

#include "geometry/repair/draft.hpp"

namespace trueup::repair {

/// Thins out triangles that share all three vertices: a repeated triangle is kept once, a fin of
/// back-to-back triangles goes, and where two bodies share a face each keeps its own.
void drop_doubled_triangles(Draft& draft);

}  // namespace trueup::repair
