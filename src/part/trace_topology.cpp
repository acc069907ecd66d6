#include "part/trace_topology.hpp"

#include <unordered_map>

#include "geometry/primitive_ops.hpp"
#include "geometry/runs.hpp"
#include "part/wall_surface.hpp"

namespace trueup {
namespace {

/// A chain that turns by more has a kink, unless two primitives say that it is smooth.
constexpr double kKink = 38 * kDegree;
/// Primitives whose normals differ by less touch, and their intersection may branch there.
constexpr double kTouching = 3 * kDegree;
/// Facets differ by a step across a tangent edge, so a free-form face is tangent up to this angle.
constexpr double kFreeFormTangent = 12 * kDegree;

class Tracer {
 public:
  Tracer(const SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision)
      : mesh_(mesh),
        segmentation_(segmentation),
        part_{{precision, mesh.shells}, mesh},
        face_of_(mesh.triangles.size()),
        corner_at_(mesh.vertices.size()) {}

  Part run() && {
    find_faces();
    borders_ = select_indices(count_of(mesh_.twins), [&](int h) { return is_border(h); });
    find_corners();
    for (const int h : borders_)
      if (corner_at_[mesh_.from(h)] && !coedge_at_[h].edge) trace_edge(h);
    for (const int h : borders_)
      if (!coedge_at_[h].edge) {
        add_corner(mesh_.from(h), true);
        trace_edge(h);
      }
    trace_loops();
    return std::move(part_);
  }

 private:
  const Vec3& point(int h) const { return mesh_.vertices[mesh_.from(h)]; }
  FaceId face_across(int h) const { return mesh_.twins[h] == kNone ? FaceId{} : face_of_[mesh_.across(h)]; }
  bool is_border(int h) const { return face_across(h) != face_of_[h / 3]; }

  /// The next half-edge along the same face's border.
  int next_border(int h) const {
    for (h = SurfaceMesh::next(h); !is_border(h);) h = SurfaceMesh::next(mesh_.twins[h]);
    return h;
  }

  void adopt_surface(Face& face) const {
    const Sources& sources = segmentation_.sources;
    FittedSpline spline{*sources.surfaces[sources.face_of[part_.triangles_of(face)[0]]]};
    for (const int t : part_.triangles_of(face))
      spline.samples.push_back({spline.surface.at(sources.centres[t]), sources.centres[t]});
    give_spline(face, std::make_shared<const FittedSpline>(std::move(spline)));
  }

  void give_spline(Face& face, std::shared_ptr<const FittedSpline> spline) const {
    double agreement = 0;
    for (size_t i = 0; i < part_.triangles_of(face).size(); ++i) {
      const SplineSurface::Jet jet = spline->surface.jet(spline->samples[i].uv);
      agreement += dot(normalized(cross(jet.du, jet.dv)), mesh_.area_vector(part_.triangles_of(face)[i]));
    }
    face.reversed = agreement < 0;
    face.spline = std::move(spline);
  }

  bool are_of_one_face(int a, int b) const {
    const PatchKind kind = segmentation_.patches[segmentation_.patch_of[a]].kind;
    return segmentation_.patch_of[a] == segmentation_.patch_of[b] &&
           (kind < PatchKind::facets ||
            (kind == PatchKind::facets && segmentation_.facet_of[a] == segmentation_.facet_of[b]));
  }

  void find_faces() {
    std::vector<int> firsts = find_components(mesh_.triangle_count(), [&](int t, const auto& visit) {
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (mesh_.twins[h] > h && are_of_one_face(t, mesh_.across(h))) visit(mesh_.across(h));
    });
    for (const int t : select_indices(mesh_.triangle_count(), [&](int i) { return firsts[i] == i; })) {
      face_of_[t] = part_.faces.add({.shell = mesh_.shell_of[t]});
      part_.samples.push_back({segmentation_.patch_of[t]});
    }
    std::vector<int> numbers = std::move(firsts);
    parallel_each(mesh_.triangle_count(), [&](int t) {
      if (numbers[t] != t) face_of_[t] = face_of_[numbers[t]];
      numbers[t] = face_of_[t].index;
    });
    std::vector<std::vector<int>> triangles = group_indices(numbers, part_.faces.size());
    for (const FaceId id : part_.faces.ids()) part_.samples[id.index].triangles = std::move(triangles[id.index]);
    for (const FaceId id : part_.faces.ids()) give_surface(part_.faces[id]);
  }

  void give_surface(Face& face) const {
    const MeshPatch& patch = segmentation_.patches[part_.patch_of(face)];
    if (patch.kind == PatchKind::analytic) {
      face.primitive = patch.primitive;
      face.reversed = patch.reversed;
    } else if (patch.kind == PatchKind::original) {
      adopt_surface(face);
    } else if (patch.kind == PatchKind::spline) {
      if (patch.wall) give_spline(face, patch.wall->under(mesh_, part_.triangles_of(face)));
    } else {
      Vec3 area;
      for (const int t : part_.triangles_of(face)) area += mesh_.area_vector(t);
      face.primitive = Plane{point(3 * part_.triangles_of(face)[0]),
                             norm(area) > 0 ? normalized(area) : any_perpendicular({0, 0, 1})};
      face.is_facet = true;
    }
  }

  /// Whether the border has a kink between half-edge `in` and the next, though its faces stay the same.
  bool is_kink(int in) const {
    const int out = next_border(in);
    const Vec3 before = point(out) - point(in);
    const Vec3 after = mesh_.vertices[mesh_.to(out)] - point(out);
    const double turn = angle_between(before, after);
    const Face& left = part_.faces[face_of_[in / 3]];
    const Face* right = face_across(in) ? &part_.faces[face_across(in)] : nullptr;
    const Precision& precision = part_.precision;
    const double off_line = std::min(norm(before), norm(after)) * std::min(turn, 1.0);
    if (left.is_facet || (right != nullptr && right->is_facet)) return off_line > precision.noise;
    // A cut zigzags over a wall's triangles, where the two surfaces meet smoothly.
    if (right != nullptr && (left.is_wall() || right->is_wall()) && (left.primitive || left.is_wall()) &&
        (right->primitive || right->is_wall()))
      return false;
    if (right != nullptr && left.primitive && right->primitive) {
      if (is_plane(*left.primitive) && is_plane(*right->primitive)) return off_line > 4 * precision.loose;
      const Vec3 along =
          cross(offset_from(*left.primitive, point(out)).normal, offset_from(*right->primitive, point(out)).normal);
      const auto is_apex = [&](const Face& face) {
        const auto* cone = std::get_if<Cone>(&*face.primitive);
        return cone != nullptr && norm(apex_of(*cone) - point(out)) < 10 * precision.loose;
      };
      if (turn <= 1.25 * kKink || off_line <= precision.loose) return false;
      // So far to each side of where surfaces touch, noise may give a triangle to either.
      const double band =
          std::sqrt(2 * precision.noise * std::min(radius_of(*left.primitive), radius_of(*right->primitive)));
      return is_apex(left) || is_apex(*right) || (norm(along) < kTouching && off_line > band);
    }
    if (const auto& ends_edge = segmentation_.sources.ends_edge; !ends_edge.empty()) return ends_edge[mesh_.from(out)];
    const double bulge = std::max(norm(before), norm(after)) * turn / 8;
    return off_line > precision.noise && (turn > kKink || bulge > 4 * precision.sag);
  }

  void add_corner(int vertex, bool arbitrary) {
    corner_at_[vertex] = part_.corners.add({mesh_.vertices[vertex], arbitrary});
    part_.vertices.push_back(vertex);
  }

  void find_corners() {
    std::vector<int> degrees(mesh_.vertices.size());
    for (const int h : borders_)
      if (mesh_.twins[h] < h) {
        ++degrees[mesh_.from(h)];
        ++degrees[mesh_.to(h)];
      }
    for (const int h : borders_)
      if (const int v = mesh_.to(h); !corner_at_[v] && (degrees[v] > 2 || is_kink(h))) add_corner(v, false);
  }

  Convexity convexity_of(const Edge& edge, std::span<const int> chain) const {
    if (!edge.right) return Convexity::border;
    const int h = chain[chain.size() / 2];
    const Vec3& end = mesh_.vertices[mesh_.to(h)];
    const Vec3 at = chain.size() == 1 ? mix(point(h), end, 0.5) : point(h);
    const auto normal = [&](const Face& face, int triangle) {
      if (!face.primitive) return normalized(mesh_.area_vector(triangle));
      return (face.reversed ? -1 : 1) * offset_from(*face.primitive, at).normal;
    };
    const Face& left = part_.faces[edge.left];
    const Face& right = part_.faces[edge.right];
    const Vec3 left_normal = normal(left, h / 3);
    const Vec3 right_normal = normal(right, mesh_.across(h));
    if (angle_between(left_normal, right_normal) <
        (left.primitive && right.primitive ? kTangentAngle : kFreeFormTangent))
      return Convexity::tangent;
    return dot(cross(left_normal, right_normal), end - point(h)) > 0 ? Convexity::convex : Convexity::concave;
  }

  void trace_edge(int first) {
    const EdgeId id{part_.edges.size()};
    Edge edge{.left = face_of_[first / 3], .right = face_across(first), .from = corner_at_[mesh_.from(first)]};
    std::vector<int>& chain = part_.chains.emplace_back();
    for (int h = first; !edge.to; h = next_border(h)) {
      chain.push_back(h);
      coedge_at_[h] = {id, true};
      if (edge.right) coedge_at_[mesh_.twins[h]] = {id, false};
      edge.to = corner_at_[mesh_.to(h)];
    }
    edge.convexity = convexity_of(edge, chain);
    part_.edges.add(std::move(edge));
  }

  void trace_loops() {
    std::vector<bool> done(mesh_.twins.size());
    for (const int first : borders_) {
      if (done[first] || !corner_at_[mesh_.from(first)]) continue;
      Loop& loop = part_.faces[face_of_[first / 3]].loops.emplace_back();
      for (int h = first; !done[h]; h = next_border(h)) {
        done[h] = true;
        if (corner_at_[mesh_.from(h)]) loop.push_back(coedge_at_[h]);
      }
    }
  }

  const SurfaceMesh& mesh_;
  const Segmentation& segmentation_;
  Part part_;
  std::vector<FaceId> face_of_;                ///< By triangle.
  std::vector<CornerId> corner_at_;            ///< By vertex.
  std::vector<int> borders_;                   ///< The half-edges with another face across them.
  std::unordered_map<int, Coedge> coedge_at_;  ///< By half-edge.
};

}  // namespace

Part trace_topology(const SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision) {
  return Tracer(mesh, segmentation, precision).run();
}

Part trace_without_kinks(const SurfaceMesh& mesh, const Segmentation& segmentation, Precision precision) {
  precision.noise = precision.loose = precision.sag = INFINITY;
  return trace_topology(mesh, segmentation, precision);
}

}  // namespace trueup
