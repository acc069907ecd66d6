#pragma once

#include "segment/regions.hpp"

namespace trueup {

/// The cylinder or cone of which a facet between two equal creases is one side.
std::optional<Primitive> polygon_around(const FacetGraph& graph, int facet, const Facet::Link& left,
                                        const Facet::Link& right, double size, double tolerance);

/// Finds the cylinders and cones of modellers that cut polygons, as OpenSCAD does. There a vertex may lie
/// anywhere on a polygon's side, and only the creases between sides lie on the surface.
void complete_cut_polygons(Regions& regions, double tolerance);

/// Turns the cylinders and cones of fewer sides than `min_sides` back into planar faces.
void flatten_polygons(Regions& regions, int min_sides);

/// The vertices of a region that lie on its surface by design.
std::vector<Vec3> support_of(const Regions& regions, const Region& region);

}  // namespace trueup
