#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "geometry/spline_surface.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

struct WallSurface;

/// From the best to the last resort. An `original` patch is one face of the input, on its own surface.
enum class PatchKind : std::uint8_t { analytic, original, spline, facets, triangles };

/// A connected set of triangles that is to become one face, or a face for each of its flat pieces.
struct MeshPatch {
  PatchKind kind = PatchKind::analytic;
  Primitive primitive;       ///< Of an analytic patch.
  bool reversed = false;     ///< The primitive's normal points into the material.
  std::string fallback;      ///< Why it is not analytic.
  int splits = 0;            ///< How often the smooth region was halved to give it.
  std::string feature;       ///< The name of the one that it belongs to.
  bool may_be_swept = true;  ///< Of a spline patch, until its extrusion or revolution has failed.

  std::shared_ptr<const WallSurface> wall;  ///< Of a spline patch on a twisted or lofted wall, until that has failed.
};

/// The faces that a mesh was made from. Empty for a mesh that came as one.
struct Sources {
  std::vector<std::shared_ptr<const SplineSurface>> surfaces;  ///< By input face; null for a stated primitive.
  std::vector<int> face_of;                                    ///< By triangle.
  std::vector<Vec2> centres;                                   ///< By triangle, on its face's surface.
  std::vector<bool> ends_edge;                                 ///< By vertex.
};

struct Segmentation {
  Sources sources;
  std::vector<MeshPatch> patches;
  std::vector<int> patch_of;  ///< By triangle.
  std::vector<int> facet_of;  ///< By triangle; equal within a flat piece.
  double sag = 0;             ///< How far the chords of the coarsest curved face lie from it.
  bool cut_short = false;     ///< The search for curved faces ran out of budget.
};

}  // namespace trueup
