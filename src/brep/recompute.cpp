#include "brep/recompute.hpp"

#include "brep/edge_curves.hpp"
#include "brep/topology.hpp"
#include "geometry/intersect.hpp"

namespace trueup::brep {
namespace {

/// Some faces, and which of them touch.
class Surfaces {
 public:
  Surfaces(const Solid& solid, std::span<const FaceId> faces, std::span<const EdgeId> edges) : solid_(solid) {
    std::vector<FaceId> analytic;
    for (const FaceId id : faces) {
      if (!id || std::ranges::count(analytic, id) > 0) continue;
      if (const auto& primitive = solid.faces[id].primitive) {
        analytic.push_back(id);
        primitives_.push_back(*primitive);
      } else {
        free_forms_.emplace_back(solid, id);
      }
    }
    const auto place = [&](FaceId face) {
      return static_cast<int>(std::ranges::find(analytic, face) - analytic.begin());
    };
    for (const EdgeId id : edges)
      if (const Edge& edge = solid.edges[id];
          edge.convexity == Convexity::tangent && std::max(place(edge.left), place(edge.right)) < count_of(analytic))
        contacts_.emplace_back(place(edge.left), place(edge.right));
  }

  Meeting meet_near(Vec3 point) const {
    const Precision& precision = solid_.precision;
    if (free_forms_.empty() && gap_at(primitives_, point) > precision.noise)
      return meet(primitives_, contacts_, point, precision.size / 4);
    // A free-form face often runs side by side with its neighbour, so the point must not slide far.
    for (int round = 0; round < (free_forms_.empty() ? 1 : 3); ++round)
      point = onto_all(all_at(point), point, precision.loose);
    return {point, gap_at(all_at(point), point)};
  }

 private:
  std::vector<Primitive> all_at(const Vec3& point) const {
    std::vector<Primitive> all = primitives_;
    for (const Chart& chart : free_forms_) {
      const Chart::Jet jet = chart.jet(chart.locate(point).uv);
      all.emplace_back(Plane{jet.point, normalized(cross(jet.du, jet.dv))});
    }
    return all;
  }

  const Solid& solid_;
  std::vector<Primitive> primitives_;
  std::vector<Chart> free_forms_;
  std::vector<Contact> contacts_;
};

/// Of a fan's faces, the one whose two edges meet first as they run towards the corner, and the place.
std::optional<std::pair<int, Vec3>> first_ear(const Solid& solid, std::span<const Coedge> fan) {
  const int count = count_of(fan);
  std::vector<std::optional<Vec3>> tips;
  std::vector<Axis> spokes;
  for (const Coedge& coedge : fan) spokes.push_back(solid.departure_of(coedge));
  for (int i = 0; i < count; ++i) {
    const int next = (i + 1) % count;
    const std::array faces{solid.face_of(fan[i].twin()), solid.face_of(fan[i]), solid.face_of(fan[next])};
    const Meeting meeting = Surfaces(solid, faces, std::array{fan[i].edge, fan[next].edge})
                                .meet_near(mix(spokes[i].origin, spokes[next].origin, 0.5));
    tips.push_back(meeting.gap <= solid.precision.loose ? std::optional(meeting.point) : std::nullopt);
  }
  std::optional<std::pair<int, Vec3>> best;
  std::pair<int, double> least{3, 0};
  for (int i = 0; i < count; ++i) {
    if (!tips[i]) continue;
    const int next = (i + 1) % count;
    const auto is_overtaken = [&](int spoke, const std::optional<Vec3>& rival) {
      return rival && dot(*rival - *tips[i], spokes[spoke].direction) > solid.precision.noise ? 1 : 0;
    };
    const std::pair rank{is_overtaken(i, tips[(i + count - 1) % count]) + is_overtaken(next, tips[next]),
                         norm(*tips[i] - spokes[i].origin) + norm(*tips[i] - spokes[next].origin)};
    if (rank < least) std::tie(least, best) = std::pair(rank, std::pair(i, *tips[i]));
  }
  return best;
}

bool place_corner(Change& change, CornerId corner) {
  const Solid& solid = change.solid();
  for (;;) {
    const Meeting meeting = meeting_at(change, corner, solid.corners[corner].position);
    const std::vector<Coedge> fan = fan_at(change, corner);
    if (!std::isfinite(norm(meeting.point))) return false;
    const auto ear = fan.size() > 3 && meeting.gap > solid.precision.loose ? first_ear(solid, fan) : std::nullopt;
    if (!ear) {
      change.edit(corner).position = meeting.point;
      return true;
    }
    const int count = count_of(fan);
    detach_from_fan(change, fan, (ear->first + count - 1) % count, (ear->first + 1) % count, ear->second);
  }
}

bool has_turned_round(const Solid& solid, const Edge& edge) {
  const Vec3 was = edge.curve.at(edge.curve.last) - edge.curve.at(edge.curve.first);
  const Vec3 chord = solid.corners[edge.to].position - solid.corners[edge.from].position;
  const bool is_short_way = norm(edge.curve.at_share(0.5) - edge.curve.at(edge.curve.first)) < norm(was);
  return edge.from != edge.to && is_short_way && (dot(was, chord) < 0 || norm(chord) < solid.precision.noise);
}

Convexity convexity_of(const Solid& solid, const Edge& edge) {
  if (!edge.right || !solid.faces[edge.left].primitive || !solid.faces[edge.right].primitive) return edge.convexity;
  const Vec3 point = edge.curve.at_share(0.5);
  const auto normal = [&](FaceId id) {
    return (solid.faces[id].reversed ? -1 : 1) * offset_from(*solid.faces[id].primitive, point).normal;
  };
  if (angle_between(normal(edge.left), normal(edge.right)) < kTangentAngle) return Convexity::tangent;
  const Vec3 along = edge.curve.slope((edge.curve.first + edge.curve.last) / 2);
  return dot(cross(normal(edge.left), normal(edge.right)), along) > 0 ? Convexity::convex : Convexity::concave;
}

/// Its old curve is bent to its corners' new places, and then put on its faces.
void reshape(Change& change, EdgeId id) {
  const Solid& solid = change.solid();
  Edge& edge = change.edit(id);
  const Vec3& from = solid.corners[edge.from].position;
  const Vec3& to = solid.corners[edge.to].position;
  if (edge.right && edge.from != edge.to && solid.faces[edge.left].is_flat() && solid.faces[edge.right].is_flat()) {
    edge.curve = Curve::segment(from, to);
  } else {
    std::vector<Vec3> guide = sample_edge(edge);
    const Vec3 at_start = from - guide.front();
    const Vec3 at_end = to - guide.back();
    const Surfaces surfaces(solid, std::array{edge.left, edge.right}, std::array{id});
    for (size_t i = 1; i + 1 < guide.size(); ++i)
      guide[i] =
          surfaces.meet_near(guide[i] + mix(at_start, at_end, static_cast<double>(i) / (count_of(guide) - 1))).point;
    guide.front() = from;
    guide.back() = to;
    edge.curve = curve_between(solid, edge, std::move(guide));
  }
  edge.convexity = convexity_of(solid, edge);
}

std::vector<EdgeId> edges_touched(const Change& change) {
  Touched touched = change.touched();
  for (const CornerId corner : touched.corners)
    std::ranges::copy(change.edges_at(corner), std::back_inserter(touched.edges));
  std::erase_if(touched.edges, [&](EdgeId id) { return !change.solid().edges.contains(id); });
  sort_unique(touched.edges);
  return touched.edges;
}

}  // namespace

Meeting meeting_at(const Change& change, CornerId corner, const Vec3& start) {
  const Solid& solid = change.solid();
  const std::vector<EdgeId> edges = change.edges_at(corner);
  std::vector<FaceId> faces;
  for (const EdgeId id : edges) faces.insert(faces.end(), {solid.edges[id].left, solid.edges[id].right});
  sort_unique(faces);
  return Surfaces(solid, faces, edges).meet_near(start);
}

bool are_on_one_surface(const Solid& solid, FaceId a, FaceId b) {
  const Face& one = solid.faces[a];
  const Face& other = solid.faces[b];
  if (!one.primitive || !other.primitive) return one.spline == other.spline && one.reversed == other.reversed;
  const auto agree_along = [&](EdgeId id) {
    return std::ranges::all_of(sample_edge(solid.edges[id]), [&](const Vec3& point) {
      const Offset first = offset_from(*one.primitive, point);
      const Offset second = offset_from(*other.primitive, point - first.distance * first.normal);
      return std::abs(second.distance) <= solid.precision.loose &&
             (one.reversed == other.reversed ? 1 : -1) * dot(first.normal, second.normal) > std::cos(kDegree);
    });
  };
  return one.primitive->index() == other.primitive->index() && std::ranges::all_of(solid.edges_of(a), agree_along) &&
         std::ranges::all_of(solid.edges_of(b), agree_along);
}

bool recompute(Change& change) {
  const Solid& solid = change.solid();
  for (const CornerId corner : change.touched().corners)
    if (solid.corners.contains(corner) && !place_corner(change, corner)) return false;
  for (const EdgeId id : edges_touched(change)) {
    if (!solid.edges.contains(id) || change.before(id) == nullptr || !has_turned_round(solid, solid.edges[id]))
      continue;
    const std::array faces{solid.edges[id].left, solid.edges[id].right};
    const CornerId corner = contract_edge(change, id);
    for (const FaceId face : faces)
      if (solid.faces.contains(face) && solid.faces[face].is_flat() &&
          std::ranges::all_of(solid.edges_of(face), [&](EdgeId edge) { return solid.edges[edge].curve.is_line(); }))
        zip_face(change, face);
    if (solid.corners.contains(corner) && !place_corner(change, corner)) return false;
  }
  for (const EdgeId id : edges_touched(change))
    if (const Edge& edge = solid.edges[id]; solid.edges.contains(id) && edge.right && change.before(id) == nullptr &&
                                            are_on_one_surface(solid, edge.left, edge.right))
      unite_faces(change, std::min(edge.left, edge.right), std::max(edge.left, edge.right));
  recompute_edges(change);
  return true;
}

void recompute_edges(Change& change) {
  for (const EdgeId id : edges_touched(change)) reshape(change, id);
}

}  // namespace trueup::brep
