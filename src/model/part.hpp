#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "geometry/curve.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/spline_fit.hpp"
#include "geometry/surface_mesh.hpp"
#include "model/id.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

struct Face;
struct Edge;
struct Corner;
using FaceId = Id<Face>;
using EdgeId = Id<Edge>;
using CornerId = Id<Corner>;

/// How exact a part's samples are. All are lengths.
struct Precision {
  double size = 0;
  double noise = 0;  ///< Most samples lie this near to their faces,
  double loose = 0;  ///< and all of them this near.
  double sag = 0;    ///< The chords between samples lie this near.
  /// Of a scan's points, where the mesh was made from them: how far apart they are, and their standard deviation.
  double spacing = 0;
  double scatter = 0;

  bool is_scan() const { return spacing > 0; }
};

/// A vertex of the solid.
struct Corner {
  int vertex = 0;  ///< In the mesh.
  Vec3 position;
  bool arbitrary = false;  ///< It is only where a closed edge starts.
};

enum class Convexity : std::uint8_t { convex, concave, tangent, border };

struct Edge {
  FaceId left;   ///< Seen from outside, along the edge.
  FaceId right;  ///< None on the border of an open shell.
  CornerId from;
  CornerId to;
  std::vector<int> half_edges;  ///< The mesh's, in order, on the left face. A seam has none.
  Convexity convexity = Convexity::border;
  Curve curve;

  FaceId other_than(FaceId face) const { return face == left ? right : left; }
};

/// An edge as one of its faces runs along it.
struct Coedge {
  EdgeId edge;
  bool forward = true;
};

using Loop = std::vector<Coedge>;

struct Face {
  int patch = 0;
  int shell = 0;
  std::optional<Primitive> primitive;          ///< None for a free-form face,
  std::shared_ptr<const FittedSpline> spline;  ///< which has this once it is fitted.
  bool reversed = false;                       ///< The surface's normal points into the material.
  bool is_facet = false;                       ///< One flat piece of a patch that has no surface.
  std::vector<int> triangles;
  std::vector<Loop> loops;  ///< Each with the face on its left.

  const Sweep* sweep() const { return spline && spline->surface.sweep ? &*spline->surface.sweep : nullptr; }
};

/// A boundary representation, and the mesh that supports it.
struct Part {
  const SurfaceMesh& mesh;
  Precision precision;
  Table<Face> faces;
  Table<Edge> edges;
  Table<Corner> corners;

  CornerId start_of(const Coedge& coedge) const {
    return coedge.forward ? edges[coedge.edge].from : edges[coedge.edge].to;
  }

  /// The mesh's vertices along an edge, both ends included.
  std::vector<Vec3> chain_of(const Edge& edge) const {
    std::vector<Vec3> points{mesh.vertices[mesh.from(edge.half_edges[0])]};
    for (const int h : edge.half_edges) points.push_back(mesh.vertices[mesh.to(h)]);
    return points;
  }

  /// Positive where the loop runs anticlockwise about the normal.
  double area_within(const Loop& loop, const Vec3& normal) const {
    const Vec3& start = corners[start_of(loop[0])].position;
    double area = 0;
    for (const auto& [edge, forward] : loop)
      for (const int h : edges[edge].half_edges)
        area += (forward ? 0.5 : -0.5) *
                dot(normal, cross(mesh.vertices[mesh.from(h)] - start, mesh.vertices[mesh.to(h)] - start));
    return area;
  }

  /// Triangles that a moved edge has folded over count against those that they cover.
  double mesh_area(const Face& face) const {
    double area = 0;
    for (const int t : face.triangles) {
      const Vec3 vector = mesh.area_vector(t);
      const bool folded =
          mesh.moved && face.primitive &&
          (dot(vector, offset_from(*face.primitive, mean_of<Vec3>(mesh.corners(t))).normal) < 0) != face.reversed;
      area += folded ? -norm(vector) : norm(vector);
    }
    return area;
  }
};

}  // namespace trueup
