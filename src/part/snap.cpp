#include "part/snap.hpp"

#include "geometry/disjoint_sets.hpp"
#include "geometry/intersect.hpp"
#include "geometry/meet.hpp"
#include "part/trace_topology.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

constexpr double kWidestTangent = 35 * kDegree;
/// In units of the scatter: how far tangent surfaces may miss or overlap each other.
constexpr double kTouchingGap = 2;
/// In spacings: how far a border and a corner may move. A scanner takes several off a sharp tip.
constexpr double kContactReach = 2.5;
constexpr double kEdgeReach = 6;
constexpr double kCornerReach = 12;
constexpr double kCuspReach = 60;
constexpr double kCuspWidth = 1.5;
/// Shares of the size: the widest spacing that reaches are counted in, and how far a coarser scan's sharpened
/// vertices may move again.
constexpr double kCoarsest = 0.004;
constexpr double kSettlingReach = 0.006;
/// In spacings: the gap that a corner may be left with, the edge that no scan shows, and one that may be an artefact.
constexpr double kWidestGap = 0.45;
constexpr double kUnseenEdge = 0.4;
constexpr double kDoubtfulEdge = 2;
/// In units of the scatter: faces that all pass this near to a point meet there.
constexpr double kCommonPoint = 0.8;

/// The faces about one corner, or about several that are one.
struct Junction {
  std::vector<FaceId> faces;
  std::vector<std::pair<FaceId, FaceId>> contacts;
  Vec3 start;
  double reach = 0;
  Meeting meeting;
  bool found = false;
};

void smooth(std::vector<Vec3>& chain, bool closed, int passes) {
  // Taubin's two steps, which do not shrink a loop.
  for (int pass = 0; pass < 2 * passes; ++pass) {
    const double share = pass % 2 == 0 ? 0.6 : -0.55;
    const std::vector<Vec3> old = chain;
    for (size_t i = 1; i + 1 < old.size(); ++i) chain[i] = mix(old[i], mix(old[i - 1], old[i + 1], 0.5), share);
    if (closed) chain.front() = chain.back() = mix(old[0], mix(old[old.size() - 2], old[1], 0.5), share);
  }
}

class Snapper {
 public:
  Snapper(SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision, bool ragged)
      : mesh_(mesh),
        precision_(precision),
        ragged_(ragged),
        part_(trace_without_kinks(mesh, segmentation, precision)),
        chains_(part_.edges.size()),
        touching_(part_.edges.size()),
        junctions_(part_.corners.size()),
        merged_(part_.corners.size()) {}

  void run() {
    std::vector<bool> vanishes;
    std::vector<const Primitive*> owners;
    parallel_do({[&] { vanishes = snap_borders(); }, [&] { owners = owners_of_vertices(); }});
    parallel_each(mesh_.vertex_count(), [&](int v) {
      if (owners[v] != nullptr) mesh_.vertices[v] = projected(*owners[v], mesh_.vertices[v]);
    });
    for (const EdgeId id : part_.edges.ids()) {
      const Edge& edge = part_.edges[id];
      for (size_t i = 1; i < part_.half_edges_of(edge).size(); ++i)
        mesh_.vertices[mesh_.from(part_.half_edges_of(edge)[i])] =
            vanishes[id.index] ? place_of(edge.from) : chains_[id.index][i];
    }
    for (const CornerId id : part_.corners.ids()) mesh_.vertices[part_.vertices[id.index]] = place_of(id);
    mesh_.moved = true;
  }

 private:
  /// Returns which edges vanish.
  std::vector<bool> snap_borders() {
    parallel_for(part_.edges.size(), [&](int e) { snap_chain({e}); });
    gather_junctions();
    parallel_for(count_of(junctions_), [&](int c) { solve(junctions_[c]); });
    return ragged_ ? merge_corners() : std::vector<bool>(chains_.size());
  }

  const Primitive* surface_of(FaceId id) const {
    return id && part_.faces[id].primitive && !part_.faces[id].is_facet ? &*part_.faces[id].primitive : nullptr;
  }

  Vec3 place_of(CornerId id) { return junctions_[merged_.find(id.index)].meeting.point; }

  std::vector<const Primitive*> owners_of_vertices() const {
    std::vector<const Primitive*> owners(mesh_.vertices.size());
    for (const FaceId id : part_.faces.ids())
      if (const Primitive* surface = surface_of(id))
        for (const int t : part_.triangles_of(id))
          for (const int v : mesh_.triangles[t]) owners[v] = surface;
    return owners;
  }

  bool is_tangent(const Edge& edge, std::span<const Vec3> chain) const {
    constexpr int kLooks = 7;
    const Primitive& left = *surface_of(edge.left);
    const Primitive& right = *surface_of(edge.right);
    const double sense = part_.faces[edge.left].reversed == part_.faces[edge.right].reversed ? 1 : -1;
    int votes = 0;
    for (int look = 0; look < kLooks; ++look) {
      const double at = (look + 0.5) / kLooks * (count_of(chain) - 1);
      const Vec3 point = mix(chain[static_cast<size_t>(at)], chain[static_cast<size_t>(at) + 1], at - std::floor(at));
      if (sense * dot(offset_from(left, point).normal, offset_from(right, point).normal) > 0 &&
          are_tangent_at(left, right, point, precision_))
        ++votes;
    }
    return 2 * votes > kLooks;
  }

  /// Surfaces that touch in one point alone would draw their whole border into it.
  bool touch_along(std::span<const Primitive> surfaces, std::span<const Vec3> chain) const {
    const auto on_contact = [&](const Vec3& point) {
      return meet(surfaces, std::array{Contact{0, 1}}, point, length_of(kCuspReach)).point;
    };
    const Vec3& end = chain.front();
    const Vec3& middle = chain[chain.size() / 2];
    return norm(end - middle) < precision_.spacing ||
           2 * norm(on_contact(end) - on_contact(middle)) > norm(end - middle);
  }

  /// In a coarse scan so many spacings would be much of the part.
  double length_of(double spacings) const {
    if (!ragged_ && precision_.spacing > kCoarsest * precision_.size) return kSettlingReach * precision_.size;
    return std::max(kContactReach * precision_.spacing,
                    spacings * std::min(precision_.spacing, kCoarsest * precision_.size));
  }

  /// Across a bridged gap the vertices lie far apart, and as far from where they belong.
  double reach_at(std::span<const Vec3> chain, size_t i, double spacings) const {
    const double link = norm(chain[std::min(i + 1, chain.size() - 1)] - chain[i > 0 ? i - 1 : 0]);
    return length_of(spacings) + (ragged_ ? link : 0);
  }

  void snap_chain(EdgeId id) {
    constexpr int kPasses = 2;
    constexpr int kFreePasses = 12;
    const Edge& edge = part_.edges[id];
    std::vector<Vec3>& chain = chains_[id.index] = part_.chain_of(edge);
    std::vector<Primitive> surfaces;
    for (const FaceId face : {edge.left, edge.right})
      if (const Primitive* surface = surface_of(face)) surfaces.push_back(*surface);
    if (ragged_) smooth(chain, part_.corners[edge.from].arbitrary, surfaces.size() == 2 ? kPasses : kFreePasses);
    std::vector<Contact> contacts;
    if (surfaces.size() == 2 && is_tangent(edge, chain) && touch_along(surfaces, chain)) contacts.emplace_back(0, 1);
    touching_[id.index] = static_cast<char>(!contacts.empty());
    std::vector<Vec3> before = chain;
    size_t astray = 0;
    for (size_t i = 0; i < chain.size(); ++i) {
      const double reach = reach_at(before, i, contacts.empty() ? kEdgeReach : kCuspReach);
      const Meeting meeting = meet(surfaces, contacts, before[i], reach);
      const bool found = norm(meeting.point - before[i]) <= reach && meeting.gap <= kWidestGap * precision_.spacing;
      chain[i] = found ? meeting.point : between(surfaces, before[i]);
      astray += static_cast<size_t>(!found);
    }
    // Surfaces that run side by side give no edge, so it follows the border.
    if (astray <= chain.size() / 5) return;
    if (ragged_) smooth(before, part_.corners[edge.from].arbitrary, kFreePasses);
    for (size_t i = 0; i < chain.size(); ++i) chain[i] = between(surfaces, before[i]);
  }

  static Vec3 between(std::span<const Primitive> surfaces, const Vec3& point) {
    Vec3 sum;
    for (const Primitive& surface : surfaces) sum += projected(surface, point) - point;
    return point + sum / std::max(1, count_of(surfaces));
  }

  void gather_junctions() {
    for (const EdgeId id : part_.edges.ids()) {
      const Edge& edge = part_.edges[id];
      const std::vector<Vec3>& chain = chains_[id.index];
      for (const auto& [corner, end] : {std::pair{edge.from, size_t{0}}, {edge.to, chain.size() - 1}}) {
        Junction& junction = junctions_[corner.index];
        junction.start = part_.corners[corner].arbitrary ? chain[end] : part_.corners[corner].position;
        junction.reach = std::max(junction.reach, reach_at(chain, end, kCornerReach));
        for (const FaceId face : {edge.left, edge.right})
          if (surface_of(face) != nullptr) junction.faces.push_back(face);
        if (touching_[id.index] == 0) continue;
        junction.contacts.emplace_back(edge.left, edge.right);
        junction.reach = std::max(junction.reach, 2 * norm(chain[end] - junction.start));
      }
    }
  }

  std::vector<Primitive> surfaces_of(const Junction& junction) const {
    std::vector<Primitive> surfaces;
    surfaces.reserve(junction.faces.size());
    for (const FaceId face : junction.faces) surfaces.push_back(*surface_of(face));
    return surfaces;
  }

  /// A cusp is thinner than the spacing for a long way, so its tip may lie far from where the scan shows it.
  bool is_within_reach(const Junction& junction, std::span<const Primitive> surfaces, const Vec3& seen) const {
    const Vec3& point = junction.meeting.point;
    return norm(point - seen) <= junction.reach ||
           (norm(point - seen) <= length_of(kCuspReach) &&
            std::max(gap_at(surfaces, seen), gap_at(surfaces, mix(seen, point, 0.5))) <
                kCuspWidth * std::min(precision_.spacing, kCoarsest * precision_.size));
  }

  void solve(Junction& junction) const {
    sort_unique(junction.faces);
    const std::vector<Primitive> surfaces = surfaces_of(junction);
    std::vector<Contact> contacts;
    contacts.reserve(junction.contacts.size());
    const auto place = [&](FaceId face) { return std::ranges::find(junction.faces, face) - junction.faces.begin(); };
    for (const auto& [a, b] : junction.contacts) contacts.emplace_back(place(a), place(b));
    junction.meeting = meet(surfaces, contacts, junction.start, junction.reach / 2);
    junction.found =
        junction.meeting.gap <= kWidestGap * precision_.spacing && is_within_reach(junction, surfaces, junction.start);
    // Contacts that contradict each other may draw a corner that was settled off its surfaces.
    const bool was_better = !ragged_ && 2 * gap_at(surfaces, junction.start) < junction.meeting.gap;
    if (junction.found && !was_better) return;
    const Vec3 point = between(surfaces, junction.start);
    junction.meeting = {point, gap_at(surfaces, point)};
  }

  /// Two pieces of one surface, such as those on both sides of a slit, count once.
  int count_distinct(std::span<const Primitive> surfaces, const std::array<Vec3, 2>& places) const {
    constexpr double kSameRadius = 0.05;
    const auto are_one = [&](const Primitive& a, const Primitive& b) {
      return a.index() == b.index() && (is_plane(a) || std::abs(radius_of(a) / radius_of(b) - 1) < kSameRadius) &&
             std::ranges::all_of(places, [&](const Vec3& place) {
               const Offset other = offset_from(b, projected(a, place));
               return std::abs(other.distance) < precision_.scatter &&
                      norm(cross(other.normal, offset_from(a, place).normal)) < kDegree;
             });
    };
    int count = 0;
    for (size_t i = 0; i < surfaces.size(); ++i)
      count += static_cast<int>(
          std::ranges::none_of(surfaces.first(i), [&](const Primitive& known) { return are_one(known, surfaces[i]); }));
    return count;
  }

  /// The one corner that the two ends of an edge stand for, if they do.
  std::optional<Junction> joined(EdgeId id, const Junction& from, const Junction& to) const {
    const Edge& edge = part_.edges[id];
    const Vec3 seen = part_.corners[edge.to].position - part_.corners[edge.from].position;
    const Vec3 solved = to.meeting.point - from.meeting.point;
    const bool spurious =
        !from.found || !to.found || dot(seen, solved) < 0 || norm(solved) < kUnseenEdge * precision_.spacing;
    if (norm(solved) > length_of(kCuspReach)) return std::nullopt;
    Junction both{from.faces, from.contacts, mix(from.meeting.point, to.meeting.point, 0.5),
                  std::max(from.reach, to.reach)};
    both.faces.insert(both.faces.end(), to.faces.begin(), to.faces.end());
    both.contacts.insert(both.contacts.end(), to.contacts.begin(), to.contacts.end());
    solve(both);
    const std::vector<Primitive> surfaces = surfaces_of(both);
    const auto is_near = [&](const Vec3& point) { return is_within_reach(both, surfaces, point); };
    if (!both.found || !std::ranges::all_of(chains_[id.index], is_near)) return std::nullopt;
    // Fewer surfaces always meet in a point; that says nothing about the edge.
    const bool common = count_distinct(surfaces, {from.meeting.point, to.meeting.point}) > 3 &&
                        both.meeting.gap <= kCommonPoint * precision_.scatter;
    return spurious || common ? std::optional(std::move(both)) : std::nullopt;
  }

  /// By edge: whether it has no length left.
  std::vector<bool> merge_corners() {
    std::vector<EdgeId> order = part_.edges.ids();
    std::ranges::stable_sort(order, {}, [&](EdgeId id) { return chains_[id.index].size(); });
    std::vector<bool> vanishes(chains_.size());
    for (const EdgeId id : order) {
      const int from = merged_.find(part_.edges[id].from.index);
      const int to = merged_.find(part_.edges[id].to.index);
      if (from == to) {
        vanishes[id.index] = !part_.corners[part_.edges[id].from].arbitrary &&
                             std::ranges::all_of(chains_[id.index], [&](const Vec3& point) {
                               return norm(point - junctions_[from].meeting.point) < kDoubtfulEdge * precision_.spacing;
                             });
      } else if (auto both = joined(id, junctions_[from], junctions_[to])) {
        merged_.join(from, to);
        junctions_[merged_.find(from)] = std::move(*both);
        vanishes[id.index] = true;
      }
    }
    return vanishes;
  }

  SurfaceMesh& mesh_;
  const Precision& precision_;
  bool ragged_;
  Part part_;
  std::vector<std::vector<Vec3>> chains_;  ///< By edge.
  std::vector<char> touching_;             ///< By edge.
  std::vector<Junction> junctions_;        ///< By corner.
  DisjointSets merged_;
};

}  // namespace

void snap_to_surfaces(SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision) {
  Snapper(mesh, segmentation, precision, false).run();
}

void sharpen(SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision) {
  Snapper(mesh, segmentation, precision, true).run();
}

bool are_tangent_at(const Primitive& a, const Primitive& b, const Vec3& point, const Precision& precision) {
  return norm(cross(offset_from(a, point).normal, offset_from(b, point).normal)) < std::sin(kWidestTangent) &&
         touch_near(a, b, point, kTouchingGap * precision.scatter, kContactReach * precision.spacing);
}

}  // namespace trueup
