#pragma once

#include <vector>

#include "brep/solid.hpp"

namespace trueup {

/// A solid as it was traced on a mesh, with the samples that support it kept beside it.
struct Part : Solid {
  struct FaceSamples {
    int patch = 0;
    std::vector<int> triangles;
  };

  const SurfaceMesh& mesh;
  std::vector<FaceSamples> samples;      ///< By face.
  std::vector<std::vector<int>> chains;  ///< By edge: the mesh's half-edges, in order, on the left face.
  std::vector<int> vertices;             ///< By corner: the mesh's.

  int patch_of(FaceId face) const { return samples[face.index].patch; }
  int patch_of(const Face& face) const { return patch_of(faces.id_of(face)); }
  const std::vector<int>& triangles_of(FaceId face) const { return samples[face.index].triangles; }
  const std::vector<int>& triangles_of(const Face& face) const { return triangles_of(faces.id_of(face)); }
  const std::vector<int>& half_edges_of(EdgeId edge) const { return chains[edge.index]; }
  const std::vector<int>& half_edges_of(const Edge& edge) const { return half_edges_of(edges.id_of(edge)); }

  /// A point of a face's largest triangle.
  Vec3 place_of(FaceId face) const { return place_of(face, mesh); }
  /// The same on a mesh with these triangles, but its vertices elsewhere.
  Vec3 place_of(FaceId face, const SurfaceMesh& on) const {
    const int largest = std::ranges::max(triangles_of(face), {}, [&](int t) { return norm(on.area_vector(t)); });
    return mean_of<Vec3>(on.corners(largest));
  }

  /// The mesh's vertices along an edge, both ends included.
  std::vector<Vec3> chain_of(const Edge& edge) const {
    std::vector<Vec3> points{mesh.vertices[mesh.from(half_edges_of(edge)[0])]};
    for (const int h : half_edges_of(edge)) points.push_back(mesh.vertices[mesh.to(h)]);
    return points;
  }

  /// Positive where the loop runs anticlockwise about the normal.
  double area_within(const Loop& loop, const Vec3& normal) const {
    const Vec3& start = corners[start_of(loop[0])].position;
    double area = 0;
    for (const auto& [edge, forward] : loop)
      for (const int h : half_edges_of(edge))
        area += (forward ? 0.5 : -0.5) *
                dot(normal, cross(mesh.vertices[mesh.from(h)] - start, mesh.vertices[mesh.to(h)] - start));
    return area;
  }

  /// Triangles that a moved edge has folded over count against those that they cover.
  double mesh_area(const Face& face) const {
    if (face.is_wall()) return area_over_wall(face);
    double area = 0;
    for (const int t : triangles_of(face)) {
      const Vec3 vector = mesh.area_vector(t);
      const bool folded =
          mesh.moved && face.primitive &&
          (dot(vector, offset_from(*face.primitive, mean_of<Vec3>(mesh.corners(t))).normal) < 0) != face.reversed;
      area += folded ? -norm(vector) : norm(vector);
    }
    return area;
  }

  /// A wall's triangles zigzag about it, so only their shadows on it add up to its area.
  double area_over_wall(const Face& face) const {
    double area = 0;
    for (size_t i = 0; i < triangles_of(face).size(); ++i) {
      const SplineSurface::Jet jet = face.spline->surface.jet(face.spline->samples[i].uv);
      area += std::abs(dot(mesh.area_vector(triangles_of(face)[i]), normalized(cross(jet.du, jet.dv))));
    }
    return area;
  }
};

}  // namespace trueup
