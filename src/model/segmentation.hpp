#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "trueup/primitives.hpp"

namespace trueup {

/// From the best to the last resort.
enum class PatchKind : std::uint8_t { analytic, spline, facets, triangles };

/// A connected set of triangles that is to become one face, or a face for each of its flat pieces.
struct MeshPatch {
  PatchKind kind = PatchKind::analytic;
  Primitive primitive;    ///< Of an analytic patch.
  bool reversed = false;  ///< The primitive's normal points into the material.
  std::string fallback;   ///< Why it is not analytic.
  int splits = 0;         ///< How often the smooth region was halved to give it.
};

struct Segmentation {
  std::vector<MeshPatch> patches;
  std::vector<int> patch_of;  ///< By triangle.
  std::vector<int> facet_of;  ///< By triangle; equal within a flat piece.
  double sag = 0;             ///< How far the chords of the coarsest curved face lie from it.
};

}  // namespace trueup
