#pragma once

#include <tuple>

#include "brep/solid.hpp"

namespace trueup::brep {

/// A solid's boundary as a Boolean operation leaves it: in pieces, with seams, and with its curves as points.
struct Pieces {
  struct Face {
    FaceId source;  ///< None for a new one.
    Axis normal;    ///< At a point of its border, out of the material.
    std::vector<Loop> loops;
  };
  struct Edge {
    CornerId from;
    CornerId to;
    std::vector<Vec3> points;
  };

  std::vector<Face> faces;
  std::vector<Edge> edges;
  std::vector<Vec3> corners;
};

inline auto fields_of(Pieces::Face& face) { return std::tie(face.source, face.normal, face.loops); }
inline auto fields_of(Pieces::Edge& edge) { return std::tie(edge.from, edge.to, edge.points); }
inline auto fields_of(Pieces& pieces) { return std::tie(pieces.faces, pieces.edges, pieces.corners); }

struct Reassembled {
  Solid solid;
  std::vector<FaceId> sources;  ///< Of each face beyond the old ids: the old one that it is a piece of, or none.
  std::vector<FaceId> changed;  ///< The faces that have a new edge.
};

/// Joins the pieces that lie on one surface. Faces keep their ids, and unchanged edges their curves. A new piece lies
/// on one of `surfaces`, in that `shell`. Nothing if the pieces are no manifold.
std::optional<Reassembled> reassemble(const Solid& old, const Pieces& pieces, std::span<const Primitive> surfaces,
                                      int shell);

}  // namespace trueup::brep
