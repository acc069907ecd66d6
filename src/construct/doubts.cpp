#include "construct/doubts.hpp"

#include <map>
#include <set>

#include "geometry/direct_fit.hpp"

namespace trueup {
namespace {

using brep::Fault;
using brep::FaultKind;

/// In millimetres: the gap that the reader gives a seam of its own making.
constexpr double kReadersSeamGap = 1e-5;
/// Its curves in a face's parameters may widen an edge's gap by up to this factor.
constexpr double kGapGrowth = 3;
/// In uncertainties: how far a free-form face's edges may lie from their curves in its parameters,
constexpr double kParameterGap = 1.3;
/// and the length below which the reader may take an edge for none.
constexpr double kShortEdge = 2;
/// The share of the size up to which a gap is tight.
constexpr double kTight = 1e-4;
constexpr double kFlatJoint = 6 * kDegree;
constexpr int kMostContacts = 24;

class Doubter {
 public:
  Doubter(const brep::Check& check, const FileSolid& file)
      : check_(check), solid_(check.shapes().solid), file_(file.solid), parameter_curves_(file.parameter_curves) {}

  Doubts run() && {
    doubts_.uncertainty = std::max({solid_.precision.least_uncertainty(), check_.gap(), brep::kReadersResolution});
    const std::vector<FaceId> faces = solid_.faces.ids();
    if (std::ranges::any_of(faces, [&](FaceId id) { return gets_readers_seam(id); }))
      doubts_.uncertainty = std::max(doubts_.uncertainty, kReadersSeamGap);
    std::ranges::copy_if(faces, std::back_inserter(doubts_.faces), [&](FaceId id) { return !is_foretold(id); });
    doubts_.may_be_clear = check_.fault_count() <= kMostContacts &&
                           std::ranges::count(check_.faults(), FaultKind::crossing, &Fault::kind) == 0;
    if (doubts_.may_be_clear) pose_queries();
    for (const Fault& fault : check_.faults())
      if (fault.is_real() || fault.other_edge) std::ranges::copy(faces_of(fault), std::back_inserter(doubts_.faces));
    sort_unique(doubts_.faces);
    doubts_.is_loose = !(doubts_.faces.empty() && doubts_.queries.empty()) && is_rough();
    return std::move(doubts_);
  }

 private:
  bool is_rough() const {
    const Precision& precision = solid_.precision;
    const double gap = precision.noise > precision.resolution ? doubts_.uncertainty : 0;
    return std::max({precision.loose, gap, kReadersSeamGap}) > kTight * precision.size;
  }

  bool gets_readers_seam(FaceId id) const {
    const auto& shape = check_.shapes().faces[id.index];
    if (!shape || !shape->outline.wraps()) return false;
    const std::vector<EdgeId> edges = file_.edges_of(id);
    return !edges.empty() &&
           std::ranges::none_of(edges, [&](EdgeId edge) { return file_.edges[edge].other_than(id) == id; });
  }

  bool may_be_dropped(EdgeId edge) const {
    return check_.shapes()[edge].trace.box().diagonal() < kShortEdge * doubts_.uncertainty;
  }

  /// Its loops pass twice through one corner, where the reader may join them in another way.
  bool is_pinched(FaceId id) const {
    std::vector<CornerId> corners;
    for (const Loop& loop : solid_.faces[id].loops)
      for (const Coedge& coedge : loop) corners.push_back(solid_.start_of(coedge));
    std::ranges::sort(corners);
    return std::ranges::adjacent_find(corners) != corners.end();
  }

  /// The reader takes its edges as they are written, in space and in its parameters.
  bool is_tight_free_form(FaceId id) const {
    const auto is_tight = [&](const Coedge& coedge) {
      const auto written = parameter_curves_.find(coedge);
      return written != parameter_curves_.end() &&
             written->second.gap <= std::min(kParameterGap * doubts_.uncertainty, kTight * solid_.precision.size);
    };
    return std::ranges::all_of(solid_.faces[id].loops,
                               [&](const Loop& loop) { return std::ranges::all_of(loop, is_tight); });
  }

  /// Curves that go on from each other across a gap meet at so flat an angle that the reader may find them to cross.
  bool has_loose_joint(const Loop& loop) const {
    for (size_t i = 0; i < loop.size(); ++i) {
      const Coedge& in = loop[i];
      const Coedge& out = loop[(i + 1) % loop.size()];
      const Curve& before = solid_.edges[in.edge].curve;
      const Curve& after = solid_.edges[out.edge].curve;
      if (check_.shapes()[solid_.end_of(in)].gap <= brep::kReadersResolution || before.is_line() || after.is_line())
        continue;
      if (solid_.turn_between(in, out) < kFlatJoint) return true;
    }
    return false;
  }

  /// A patch or a band of a cylinder, cone or torus that has its seam if it needs one, and whose edges lie close to it.
  /// The reader projects those into its parameters with little loss, whatever their curves.
  bool is_tight_patch(FaceId id) const {
    const Face& face = solid_.faces[id];
    const bool is_band = face.loops.size() > 1 && !gets_readers_seam(id);
    const auto is_tight = [&](EdgeId edge) { return check_.shapes()[edge].gap() <= kTight * solid_.precision.size; };
    return !is_rough() && axis_of(*face.primitive) && (!check_.shapes()[id].outline.wraps() || is_band) &&
           std::ranges::all_of(solid_.edges_of(id), is_tight) &&
           std::ranges::none_of(face.loops, [&](const Loop& loop) { return has_loose_joint(loop); });
  }

  /// Planes, and primitives within tight lines and circles that no seam of the reader's cuts. A cylinder may have any
  /// curves.
  bool is_foretold(FaceId id) const {
    const Face& face = solid_.faces[id];
    if (std::ranges::any_of(solid_.edges_of(id), [&](EdgeId edge) { return may_be_dropped(edge); })) return false;
    if (check_.was_changed(id)) return false;
    if (!face.is_flat() && is_pinched(id)) return false;
    if (!face.primitive) return is_tight_free_form(id);
    if (face.is_flat())
      return std::ranges::none_of(face.loops, [&](const Loop& loop) { return has_loose_joint(loop); });
    if (const auto* torus = std::get_if<Torus>(&*face.primitive);
        torus != nullptr && torus->major_radius < torus->radius && check_.shapes()[id].outline.wraps())
      return false;
    if (is_tight_patch(id)) return true;
    const bool is_cut = gets_readers_seam(id);
    return std::ranges::all_of(solid_.edges_of(id), [&](EdgeId edge_id) {
      const Edge& edge = solid_.edges[edge_id];
      const auto* conic = std::get_if<Ellipse>(&edge.curve.shape);
      const bool is_circle = conic != nullptr && conic->is_circle();
      if (is_cut && !(is_circle && solid_.corners[edge.from].arbitrary)) return false;
      return check_.shapes()[edge_id].gap() <=
                 std::max(std::min(doubts_.uncertainty / kGapGrowth, kTight * solid_.precision.size),
                          brep::kReadersResolution) &&
             (is_circle || edge.curve.is_line() || std::holds_alternative<Cylinder>(*face.primitive));
    });
  }

  std::vector<FaceId> faces_of(const Fault& fault) const {
    std::vector<FaceId> faces{fault.face, fault.other};
    for (const EdgeId edge : {fault.edge, fault.other_edge})
      if (edge) faces.insert(faces.end(), {solid_.edges[edge].left, solid_.edges[edge].right});
    std::erase(faces, FaceId{});
    sort_unique(faces);
    return faces;
  }

  /// About the check's contacts and near misses, and the reader's own seams, which it has not seen.
  void pose_queries() {
    std::map<FaceId, std::set<std::pair<int, int>>> edges_against;
    std::set<ContactQuery> among_faces;
    const auto hold_against = [&](EdgeId edge, FaceId face) {
      edges_against[face].emplace(solid_.edges[edge].left.index, solid_.edges[edge].right.index);
    };
    for (const Fault& fault : check_.faults()) {
      const bool insides = !fault.edge || !fault.other;
      if (insides || !solid_.edges[fault.edge].right) {
        ContactQuery query{.depth = insides ? ContactQuery::Depth::faces : ContactQuery::Depth::edges_with_faces};
        for (const FaceId id : faces_of(fault)) query.faces.push_back(id.index);
        among_faces.insert(std::move(query));
      } else {
        hold_against(fault.edge, fault.other);
        if (!fault.other_edge) continue;
        // An edge that comes near another comes as near to the faces of that.
        for (const auto& [edge, other] : {std::pair(fault.edge, fault.other_edge), {fault.other_edge, fault.edge}})
          for (const FaceId face : {solid_.edges[other].left, solid_.edges[other].right})
            if (face && solid_.edges[edge].right && !solid_.edges[edge].bounds(face)) hold_against(edge, face);
      }
    }
    // The reader looks for loops in an extrusion's whole profile, and finds some too small for the check.
    for (const FaceId id : solid_.faces.ids())
      if (const Sweep* sweep = solid_.faces[id].sweep(); sweep != nullptr && !sweep->motion.revolves)
        among_faces.insert({.faces = {id.index}, .depth = ContactQuery::Depth::faces});
    for (const FaceId id : doubts_.faces)
      if (gets_readers_seam(id))
        for (const FaceId beside : solid_.neighbours_of(id)) edges_against[beside].emplace(id.index, id.index);
    for (const auto& [face, edges] : edges_against)
      doubts_.queries.push_back({{face.index}, {edges.begin(), edges.end()}});
    doubts_.queries.insert(doubts_.queries.end(), among_faces.begin(), among_faces.end());
  }

  const brep::Check& check_;
  const Solid& solid_;
  const Solid& file_;
  const std::map<Coedge, ParameterCurve>& parameter_curves_;
  Doubts doubts_;
};

bool is_line_or_circle(std::span<const Vec3> chain, double tolerance) {
  const Axis line{chain.front(), normalized(chain.back() - chain.front())};
  if (std::ranges::all_of(chain, [&](const Vec3& point) { return line.distance(point) <= tolerance; })) return true;
  const auto axis = circle_axis(chain[0], chain[chain.size() / 3], chain[2 * chain.size() / 3]);
  if (!axis) return false;
  const Torus circle{.origin = axis->origin, .axis = axis->direction, .major_radius = axis->distance(chain[0])};
  return largest_distance(circle, chain) <= tolerance;
}

/// A few points always lie on some circle, but a cone has only those about its axis.
bool runs_askew(const Face& face, std::span<const Vec3> chain, double tolerance) {
  const auto* cone = std::get_if<Cone>(&*face.primitive);
  return cone != nullptr && std::abs(dot(chain.back() - chain.front(), cone->axis)) > tolerance &&
         distance_to(*cone, mix(chain.front(), chain.back(), 0.5)) > tolerance;
}

}  // namespace

bool is_likely_to_be_doubted(const Part& plan) {
  return std::ranges::any_of(plan.edges.ids(), [&](EdgeId id) {
    const Edge& edge = plan.edges[id];
    const Face& left = plan.faces[edge.left];
    const Face& right = plan.faces[edge.right ? edge.right : edge.left];
    if (!left.primitive || !right.primitive) return true;
    const auto cuts_conic = [](const Face& plane, const Face& other) {
      return plane.is_flat() && (other.is_flat() || std::holds_alternative<Cylinder>(*other.primitive));
    };
    if (cuts_conic(left, right) || cuts_conic(right, left)) return false;
    const std::vector<Vec3> chain = plan.chain_of(edge);
    const double tolerance = plan.precision.loose;
    return !is_line_or_circle(chain, tolerance) || runs_askew(left, chain, tolerance) ||
           runs_askew(right, chain, tolerance);
  });
}

Doubts doubts_about(const brep::Check& check, const FileSolid& file) { return Doubter(check, file).run(); }

}  // namespace trueup
