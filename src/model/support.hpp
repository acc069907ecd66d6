#pragma once

#include <vector>

#include "model/cad_model.hpp"
#include "model/part.hpp"
#include "model/segmentation.hpp"

namespace trueup {

/// By patch: the input's points that an analytic patch's surface rests on.
using Support = std::vector<std::vector<Vec3>>;

/// A mesh's vertices, without those that a modeller left off the surface; or the samples of a CAD body's faces.
Support support_of(const SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision,
                   const CadBody* body);

/// By patch.
std::vector<std::vector<int>> triangles_by_patch(const Segmentation& segmentation);

}  // namespace trueup
