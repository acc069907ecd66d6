#pragma once

#include <vector>

#include "part/cad_model.hpp"
#include "part/part.hpp"
#include "part/segmentation.hpp"

namespace trueup {

/// The input's points that a face's surface rests on.
struct FaceSupport {
  std::vector<Vec3> points;
  std::vector<Vec3> bounds;  ///< Of a CAD face, whose samples lie well inside it: points out to its edges.
  double slack = 0;          ///< The rms by which the surface may move from its best fit, and noise still explain it.
  bool is_analytic_in_input = false;  ///< The input gives the primitive itself.
};

/// By patch; empty for one that is not analytic.
using Support = std::vector<FaceSupport>;

/// A mesh's vertices, without those that a modeller left off the surface; or the samples of a CAD body's faces.
Support support_of(const SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision,
                   const CadBody* body);

/// By patch.
std::vector<std::vector<int>> triangles_by_patch(const Segmentation& segmentation);

}  // namespace trueup
