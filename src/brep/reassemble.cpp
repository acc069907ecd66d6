#include "brep/reassemble.hpp"

#include <utility>

#include "brep/recompute.hpp"
#include "brep/topology.hpp"

namespace trueup::brep {
namespace {

class Reassembler {
 public:
  Reassembler(const Solid& old, const Pieces& pieces)
      : old_(old),
        pieces_(pieces),
        solid_{old.precision, old.shells, old.faces},
        shapes_{solid_},
        change_(solid_, shapes_),
        near_(2 * old.precision.loose) {}

  std::optional<Reassembled> run(std::span<const Primitive> surfaces, int shell) && {
    for (const FaceId id : old_.faces.ids()) solid_.faces.set_erased(id, true);
    for (const Vec3& position : pieces_.corners) change_.add(Corner{position});
    for (const Pieces::Edge& edge : pieces_.edges)
      change_.add(Edge{{}, {}, edge.from, edge.to, Convexity::convex, guide_through(edge.points)});
    for (const Pieces::Face& piece : pieces_.faces)
      if (!add_face(piece, surfaces, shell)) return std::nullopt;
    if (std::ranges::any_of(solid_.edges.ids(),
                            [&](EdgeId id) { return !solid_.edges[id].left || !solid_.edges[id].right; }))
      return std::nullopt;
    unite_pieces();
    for (const CornerId id : solid_.corners.ids())
      if (change_.edges_at(id).empty()) {
        change_.erase(id);
      } else if (!is_old(id) || is_left_behind(id)) {
        dissolve_corner(change_, id);
      }
    std::vector<FaceId> changed = shape_edges();
    return Reassembled{std::move(solid_), std::move(sources_), std::move(changed)};
  }

 private:
  std::optional<Face> new_face(const Pieces::Face& piece, std::span<const Primitive> surfaces, int shell) const {
    std::vector<Vec3> border;
    for (const Loop& loop : piece.loops)
      for (const Coedge& coedge : loop)
        std::ranges::copy(pieces_.edges[coedge.edge.index].points, std::back_inserter(border));
    const auto lean = [&](const Primitive& surface) {
      return dot(offset_from(surface, piece.normal.origin).normal, piece.normal.direction);
    };
    const auto misfit = [&](const Primitive& surface) {
      return std::abs(lean(surface)) > std::cos(kDegree) ? largest_distance(surface, border) : INFINITY;
    };
    if (surfaces.empty()) return std::nullopt;
    const Primitive& best = *std::ranges::min_element(surfaces, {}, misfit);
    if (misfit(best) > near_) return std::nullopt;
    if (const auto* plane = std::get_if<Plane>(&best))
      return Face{shell, Plane{plane->origin, std::copysign(1.0, lean(best)) * plane->axis}};
    return Face{shell, best, nullptr, lean(best) < 0};
  }

  bool add_face(const Pieces::Face& piece, std::span<const Primitive> surfaces, int shell) {
    FaceId id = piece.source;
    if (id && !solid_.faces.contains(id)) {
      solid_.faces.set_erased(id, false);
    } else {
      const std::optional<Face> face = id ? old_.faces[id] : new_face(piece, surfaces, shell);
      if (!face) return false;
      id = solid_.faces.add(*face);
      sources_.push_back(piece.source);
    }
    solid_.faces[id].loops = piece.loops;
    for (const Loop& loop : piece.loops)
      for (const Coedge& coedge : loop)
        if (std::exchange(side_of(change_, coedge), id)) return false;
    return true;
  }

  FaceId source_of(FaceId id) const {
    return id.index < old_.faces.size() ? id : sources_[id.index - old_.faces.size()];
  }

  bool are_one(const Edge& edge) const {
    const FaceId left = source_of(edge.left);
    const FaceId right = source_of(edge.right);
    if (left && left == right) return true;
    const bool were_apart = left && right && std::ranges::binary_search(old_.neighbours_of(left), right);
    return !were_apart && solid_.faces[edge.left].primitive && are_on_one_surface(solid_, edge.left, edge.right);
  }

  /// Seams go in the same way, since they have one face on both sides.
  void unite_pieces() {
    const auto rank = [&](FaceId id) { return std::pair(!source_of(id), id); };
    for (const EdgeId id : solid_.edges.ids())
      if (const Edge& edge = solid_.edges[id]; solid_.edges.contains(id) && (edge.left == edge.right || are_one(edge)))
        join_loops(change_, std::ranges::min(edge.left, edge.right, {}, rank),
                   std::ranges::max(edge.right, edge.left, {}, rank));
  }

  CornerId old_corner_at(CornerId id) const {
    for (const Corner& corner : old_.corners)
      if (!corner.arbitrary && norm(corner.position - solid_.corners[id].position) < old_.precision.noise)
        return old_.corners.id_of(corner);
    return {};
  }
  bool is_old(CornerId id) const { return static_cast<bool>(old_corner_at(id)); }

  /// Whether an old corner has lost an edge.
  bool is_left_behind(CornerId id) const {
    const CornerId was = old_corner_at(id);
    return count_of(change_.edges_at(id)) <
           std::ranges::count_if(
               old_.edges.ids(), [&](EdgeId edge) { return old_.edges[edge].ends_at(was); });
  }

  /// Gives an edge the curve that it had, if it is unchanged.
  bool restore(Edge& edge) {
    const FaceId face = source_of(edge.left);
    const Vec3 middle = edge.curve.at_share(0.5);
    for (const EdgeId id : face ? old_.edges_of(face) : std::vector<EdgeId>{}) {
      const Edge& was = old_.edges[id];
      const bool is_turned = was.left != face;
      const Corner& from = old_.corners[is_turned ? was.to : was.from];
      const Corner& to = old_.corners[is_turned ? was.from : was.to];
      const bool has_its_ends = from.arbitrary ? solid_.corners[edge.from].arbitrary
                                               : std::max(norm(from.position - solid_.corners[edge.from].position),
                                                          norm(to.position - solid_.corners[edge.to].position)) < near_;
      if (was.other_than(face) != source_of(edge.right) || !has_its_ends ||
          !std::isfinite(Trace(was.curve).distance(was.curve, middle, near_ + old_.precision.sag)))
        continue;
      solid_.corners[edge.from] = from;
      solid_.corners[edge.to] = to;
      if (is_turned) turn_round(edge);
      std::tie(edge.curve, edge.convexity) = std::tie(was.curve, was.convexity);
      return true;
    }
    return false;
  }

  void turn_round(Edge& edge) {
    std::swap(edge.left, edge.right);
    std::swap(edge.from, edge.to);
    for (const FaceId face : {edge.left, edge.right})
      for (Loop& loop : solid_.faces[face].loops)
        for (Coedge& coedge : loop) coedge.forward ^= coedge.edge == solid_.edges.id_of(edge);
  }

  std::vector<FaceId> shape_edges() {
    Change reshaping(solid_, shapes_);
    for (const CornerId id : solid_.corners.ids())
      if (Vec3& position = solid_.corners[id].position; !is_old(id) && !solid_.corners[id].arbitrary)
        if (const Vec3 point = meeting_at(change_, id, position).point; norm(point - position) < near_)
          position = point;
    for (const EdgeId id : solid_.edges.ids())
      if (!restore(solid_.edges[id])) reshaping.edit(id);
    recompute_edges(reshaping);
    std::vector<FaceId> changed;
    for (const EdgeId id : reshaping.touched().edges)
      changed.insert(changed.end(), {solid_.edges[id].left, solid_.edges[id].right});
    sort_unique(changed);
    return changed;
  }

  const Solid& old_;
  const Pieces& pieces_;
  Solid solid_;
  Shapes shapes_;  ///< Empty, so `change_` must have added every edge.
  Change change_;
  double near_;
  std::vector<FaceId> sources_;
};

}  // namespace

std::optional<Reassembled> reassemble(const Solid& old, const Pieces& pieces, std::span<const Primitive> surfaces,
                                      int shell) {
  return Reassembler(old, pieces).run(surfaces, shell);
}

}  // namespace trueup::brep
