#include "intent/split_corners.hpp"

#include <map>

#include "geometry/intersect.hpp"
#include "geometry/primitive_ops.hpp"

namespace trueup::intent {
namespace {

/// Of the size. Between steep faces a slight error makes a long edge.
constexpr double kLongestEdge = 0.08;
/// Of the faces' slack: how far they may miss their common point.
constexpr double kWidestMiss = 0.5;
/// Faces that are nearer to parallel, as a sine, have no common point that one could rely on.
constexpr double kLeastSine = 0.1;

class Joiner {
 public:
  explicit Joiner(Design& design) : design_(design), part_(design.part), faces_at_(part_.corners.size()) {
    for (const Edge& edge : part_.edges)
      for (const CornerId corner : {edge.from, edge.to})
        for (const FaceId face : {edge.left, edge.right}) faces_at_[corner.index].push_back(design.face_at(face));
  }

  void propose(Proposals& proposals) {
    std::vector<bool> is_short(part_.edges.size());
    for (const EdgeId id : part_.edges.ids()) is_short[id.index] = may_vanish(part_.edges[id]);
    const std::vector<bool> candidates = is_short;
    for (const FaceId face : part_.faces.ids())
      if (must_stay_as_it_is(face, candidates))
        for (const EdgeId id : part_.edges_of(face)) is_short[id.index] = false;

    DisjointSets sets(part_.corners.size());
    for (const EdgeId id : part_.edges.ids())
      if (is_short[id.index]) sets.join(part_.edges[id].from.index, part_.edges[id].to.index);
    std::map<int, std::vector<CornerId>> groups;
    for (const CornerId id : part_.corners.ids())
      if (const int first = sets.find(id.index); first != id.index)
        groups.try_emplace(first, std::vector{CornerId{first}}).first->second.push_back(id);
    for (const auto& [first, corners] : groups)
      if (const auto meeting = meeting_of(corners))
        proposals.push_back({RegularityType::topology, {link_of(*meeting)}});
  }

 private:
  struct Meeting {
    std::vector<int> faces;
    Vec3 point;
    double gap = 0;
  };

  double length_of(const Edge& edge) const {
    return norm(part_.corners[edge.to].position - part_.corners[edge.from].position);
  }

  bool may_vanish(const Edge& edge) const {
    return edge.from != edge.to && length_of(edge) < kLongestEdge * part_.precision.size &&
           meeting_of(std::array{edge.from, edge.to});
  }

  /// A face keeps three sides, or goes whole if it is tiny. So a narrow chamfer stays.
  bool must_stay_as_it_is(FaceId face, const std::vector<bool>& is_short) const {
    const std::vector<EdgeId> edges = part_.edges_of(face);
    const auto left = std::ranges::count_if(edges, [&](EdgeId id) { return !is_short[id.index]; });
    if (left >= 3 || left == std::ssize(edges)) return false;
    const auto is_tiny = [&](EdgeId id) {
      return length_of(part_.edges[id]) < 2 * design_.faces[design_.face_at(face)].slack;
    };
    return left > 0 || !std::ranges::all_of(edges, is_tiny);
  }

  std::optional<Meeting> meeting_of(std::span<const CornerId> corners) const {
    Meeting meeting;
    for (const CornerId id : corners) {
      std::ranges::copy(faces_at_[id.index], std::back_inserter(meeting.faces));
      meeting.point += part_.corners[id].position / count_of(corners);
    }
    sort_unique(meeting.faces);
    if (meeting.faces.size() < 4 || meeting.faces[0] == kNone) return std::nullopt;
    std::vector<Primitive> surfaces;
    std::vector<Vec3> normals;
    double slack = INFINITY;
    for (const int face : meeting.faces) {
      const Vec3 normal = offset_from(surfaces.emplace_back(primitive_of(design_.model[face])), meeting.point).normal;
      if (std::ranges::any_of(normals, [&](const Vec3& other) { return norm(cross(normal, other)) < kLeastSine; }))
        return std::nullopt;
      normals.push_back(normal);
      slack = std::min(slack, design_.faces[face].slack);
    }
    meeting.point = onto_all(surfaces, meeting.point, part_.precision.noise);
    meeting.gap = gap_at(surfaces, meeting.point);
    return meeting.gap <= kWidestMiss * slack ? std::optional(std::move(meeting)) : std::nullopt;
  }

  Link link_of(const Meeting& meeting) {
    const int point = design_.add_auxiliary({.origin = meeting.point});
    Link link{.faces = meeting.faces, .gap = meeting.gap};
    for (const int face : meeting.faces)
      link.constraint += equal(sum_of(measure(solve::Quantity::offset, point, face)), 0);
    return link;
  }

  Design& design_;
  const Part& part_;
  std::vector<std::vector<int>> faces_at_;  ///< By corner.
};

}  // namespace

void propose_joined_corners(Design& design, Proposals& proposals) { Joiner(design).propose(proposals); }

}  // namespace trueup::intent
