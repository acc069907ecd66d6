#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "geometry/surface_mesh.hpp"
#include "trueup/mesh.hpp"

namespace trueup {

/// What repair had to change, beyond joining equal vertices.
struct RepairCounts {
  int welded_vertices = 0;
  int dropped_triangles = 0;
  int flipped_triangles = 0;
  int closed_holes = 0;
  int open_edges = 0;  ///< Left over.
};

/// What makes a shell that floats inside another a void: that alone, or also that it faces the other way.
enum class Nesting : std::uint8_t { by_place, by_orientation };

struct RepairedMesh {
  SurfaceMesh mesh;
  std::vector<int> triangle_of_input;  ///< kNone for a triangle that was dropped.
  RepairCounts counts;
  std::vector<std::pair<int, int>> meeting_bodies;  ///< Shells of one material that overlap or touch.
  Nesting nesting = Nesting::by_place;
};

/// Welds, drops degenerate and doubled triangles, orients, closes small holes, and sorts the shells into
/// bodies and voids. `rounding` is the most that storage has changed a coordinate.
/// Indices must be in range and coordinates finite. The result is empty if no triangle has an area.
/// `keeps_holes` is asked of the linked mesh if it has any.
RepairedMesh repair_mesh(const Mesh& input, double rounding,
                         const std::function<bool(const SurfaceMesh&)>& keeps_holes = {},
                         Nesting nesting = Nesting::by_place);

/// Takes out the triangles that are no wider than `width`, wherever the mesh stays manifold.
void drop_slivers(RepairedMesh& repaired, double width);

}  // namespace trueup
