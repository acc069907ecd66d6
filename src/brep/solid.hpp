#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "brep/id.hpp"
#include "geometry/curve.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/spline_fit.hpp"
#include "geometry/surface_mesh.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

struct Face;
struct Edge;
struct Corner;
using FaceId = Id<Face>;
using EdgeId = Id<Edge>;
using CornerId = Id<Corner>;

/// How exact the samples are that a solid was made from. All are lengths.
struct Precision {
  double size = 0;
  double noise = 0;  ///< Most samples lie this near to their faces,
  double loose = 0;  ///< and all of them this near.
  double sag = 0;    ///< The chords between samples lie this near.
  /// Of a scan's points, where the mesh was made from them: how far apart they are, and their standard deviation.
  double spacing = 0;
  double scatter = 0;
  double resolution = INFINITY;  ///< Of the input's numbers, where the noise is more than those.

  bool is_scan() const { return spacing > 0; }
  double least_uncertainty() const { return std::min(noise, resolution); }
};

/// A vertex of the solid.
struct Corner {
  Vec3 position;
  bool arbitrary = false;  ///< It is only where a closed edge starts.
};

enum class Convexity : std::uint8_t { convex, concave, tangent, border };

/// Two primitives whose normals differ by less are tangent at their edge.
constexpr double kTangentAngle = 0.2 * kDegree;

struct Edge {
  FaceId left;   ///< Seen from outside, along the edge.
  FaceId right;  ///< None on the border of an open shell.
  CornerId from;
  CornerId to;
  Convexity convexity = Convexity::border;
  Curve curve;

  FaceId other_than(FaceId face) const { return face == left ? right : left; }
  bool bounds(FaceId face) const { return face == left || face == right; }
  bool ends_at(CornerId corner) const { return corner == from || corner == to; }
};

/// An edge as one of its faces runs along it.
struct Coedge {
  EdgeId edge;
  bool forward = true;

  Coedge twin() const { return {edge, !forward}; }
  friend auto operator<=>(const Coedge&, const Coedge&) = default;
};

using Loop = std::vector<Coedge>;

struct Face {
  int shell = 0;
  std::optional<Primitive> primitive;          ///< None for a free-form face,
  std::shared_ptr<const FittedSpline> spline;  ///< which has this once it is fitted.
  bool reversed = false;                       ///< The surface's normal points into the material.
  bool is_facet = false;                       ///< One flat piece of a patch that has no surface.
  std::vector<Loop> loops;                     ///< Each with the face on its left.

  const Sweep* sweep() const { return spline && spline->surface.sweep ? &*spline->surface.sweep : nullptr; }
  bool is_wall() const { return spline && spline->is_wall; }
  bool is_flat() const { return primitive && is_plane(*primitive); }
};

/// A boundary representation of bodies and their voids. It has no seams: those are added when it is written.
struct Solid {
  using Shell = SurfaceMesh::Shell;

  Precision precision;
  std::vector<Shell> shells;
  Table<Face> faces;
  Table<Edge> edges;
  Table<Corner> corners;

  CornerId start_of(const Coedge& coedge) const {
    return coedge.forward ? edges[coedge.edge].from : edges[coedge.edge].to;
  }
  CornerId end_of(const Coedge& coedge) const { return start_of(coedge.twin()); }
  /// The face that runs along an edge in this direction.
  FaceId face_of(const Coedge& coedge) const {
    return coedge.forward ? edges[coedge.edge].left : edges[coedge.edge].right;
  }
  /// One's start, and the way into it from there.
  Axis departure_of(const Coedge& coedge) const { return edges[coedge.edge].curve.departure(coedge.forward); }
  /// The angle by which a loop turns from one coedge into the next.
  double turn_between(const Coedge& in, const Coedge& out) const {
    return angle_between(-departure_of(in.twin()).direction, departure_of(out).direction);
  }

  std::vector<EdgeId> edges_of(FaceId face) const {
    std::vector<EdgeId> all;
    for (const Loop& loop : faces[face].loops)
      for (const Coedge& coedge : loop) all.push_back(coedge.edge);
    return all;
  }

  /// The faces across a face's edges, each once.
  std::vector<FaceId> neighbours_of(FaceId face) const {
    std::vector<FaceId> all;
    for (const EdgeId edge : edges_of(face))
      if (const FaceId other = edges[edge].other_than(face)) all.push_back(other);
    sort_unique(all);
    return all;
  }
};

}  // namespace trueup
