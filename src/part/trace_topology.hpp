#pragma once

#include "part/part.hpp"
#include "part/segmentation.hpp"

namespace trueup {

/// Reads the faces, edges and corners off a segmentation: a chain between two faces is an edge, and a
/// corner is where three faces meet or a chain has a kink. Edges have no curves yet.
Part trace_topology(const SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision);

/// The same with corners only where three faces meet, for borders that may still be ragged.
Part trace_without_kinks(const SurfaceMesh& mesh, const Segmentation& segmentation, Precision precision);

}  // namespace trueup
