#pragma once

#include "geometry/surface_mesh.hpp"

namespace trueup {

/// How far a tessellation's vertices lie from the surfaces that they were meant to lie on. Lengths.
struct ErrorModel {
  double size = 0;      ///< The diameter of a ball that holds the part.
  double rounding = 0;  ///< The most that the file's digits show storage to have changed a coordinate.
  double scatter = 0;   ///< The standard deviation of the vertices about the planar faces; 0 if there is none.
};

/// Twice the largest distance from the centroid.
double size_of(const SurfaceMesh& mesh);

/// The scatter, or 0 if it is so large that it must be the designer's work.
double plausible_scatter(double scatter, double size);

/// Measures the scatter on the flats that are beyond doubt, so it shows a grid that a later move has hidden, and
/// vertices that an editor has nudged.
ErrorModel measure_errors(const SurfaceMesh& mesh, double rounding);

/// The scatter about planar faces that are known, each given by its triangles. That of the median vertex's face.
double scatter_about_planes(const SurfaceMesh& mesh, std::span<const std::vector<int>> planes);

}  // namespace trueup
