#include "brep/mend.hpp"

#include <set>

#include "brep/edge_curves.hpp"
#include "brep/operations.hpp"
#include "brep/recompute.hpp"
#include "brep/topology.hpp"

namespace trueup::brep {
namespace {

/// So many of the edges and corners nearest to a fault are tried.
constexpr size_t kTries = 2;
/// Things have parted where they lie so many gaps apart.
constexpr double kParted = 2;
/// In the check's steps.
constexpr int kOperationCost = 4000;

enum class Cure : std::uint8_t { zip, collapse, dissolve, settle, blunt, loosen, merge };

double length_of(const Edge& edge) {
  const Vec3 middle = edge.curve.at_share(0.5);
  return norm(middle - edge.curve.at(edge.curve.first)) + norm(middle - edge.curve.at(edge.curve.last));
}

class Mender {
 public:
  Mender(Editor& editor, double reach, Budget& budget)
      : editor_(editor),
        solid_(editor.solid()),
        reach_(reach),
        budget_(budget),
        usual_gap_(std::max(solid_.precision.loose, editor.check().gap())) {}

  bool mend_one() {
    // A failed attempt changes the list.
    return std::ranges::any_of(std::vector(editor_.check().faults()), [&](const Fault& fault) {
      return fault.is_real() && fault.kind != FaultKind::fold && !budget_.is_spent() && mend(fault);
    });
  }

  /// Moves the corner from which an edge grazes something along it, to where the two have parted.
  bool blunt(const Fault& fault) {
    if (!fault.edge || !fault.other || fault.edge == fault.other_edge || !solid_.edges.contains(fault.edge))
      return false;
    const Shapes& shapes = editor_.check().shapes();
    const Edge& edge = solid_.edges[fault.edge];
    const auto distance = [&](CornerId id) { return norm(solid_.corners[id].position - fault.place); };
    const bool starts = distance(edge.from) <= distance(edge.to);
    const CornerId corner = starts ? edge.from : edge.to;
    const double width = std::max(kParted * shapes[corner].gap, solid_.precision.noise);
    const auto has_parted = [&](const Vec3& point) {
      if (!fault.other_edge) return std::abs(shapes[fault.other].outline.chart().height(point)) > width;
      return std::isinf(shapes[fault.other_edge].trace.distance(solid_.edges[fault.other_edge].curve, point, width));
    };
    constexpr int kSteps = 40;
    for (int i = kSteps; i > 2; --i) {
      const double share = std::pow(0.7, i);
      const Vec3 point = edge.curve.at_share(starts ? share : 1 - share);
      if (norm(point - solid_.corners[corner].position) > distance(corner) && has_parted(point))
        return attempt(Cure::blunt, corner.index, move(corner, point), fault.is_real());
    }
    return false;
  }

  /// Lifts a line or an arc off its faces.
  bool loosen(EdgeId id) {
    const Edge& edge = solid_.edges[id];
    if (!solid_.edges.contains(id) || std::holds_alternative<SplineCurve<Vec3>>(edge.curve.shape) ||
        !solid_.faces[edge.left].primitive)
      return false;
    if (editor_.check().shapes()[id].gap() > solid_.precision.noise / 2) return false;
    const Vec3 lift =
        solid_.precision.noise / 4 * offset_from(*solid_.faces[edge.left].primitive, edge.curve.at_share(0.5)).normal;
    const auto operation = [&](Change& change) {
      auto& shape = change.edit(id).curve.shape;
      (edge.curve.is_line() ? std::get<Axis>(shape).origin : std::get<Ellipse>(shape).frame.origin) += lift;
      change.edit(edge.from).position += lift;
      if (edge.to != edge.from) change.edit(edge.to).position += lift;
      return true;
    };
    return attempt(Cure::loosen, id.index, operation, false);
  }

 private:
  bool mend(const Fault& fault) {
    std::vector<EdgeId> edges{fault.edge, fault.other_edge};
    std::erase(edges, EdgeId{});
    if (edges.empty()) edges = solid_.edges_of(fault.face);
    std::vector<CornerId> corners;
    for (const EdgeId id : edges) corners.insert(corners.end(), {solid_.edges[id].from, solid_.edges[id].to});
    corners = least_of(corners, [&](CornerId id) { return norm(solid_.corners[id].position - fault.place); });
    for (const CornerId corner : corners)
      std::ranges::copy(editor_.check().shapes()[corner].edges, std::back_inserter(edges));

    for (const EdgeId id : edges)
      for (const FaceId face : {solid_.edges[id].left, solid_.edges[id].right})
        if (face && has_no_width(face) && attempt(Cure::zip, face.index, zip(face))) return true;
    for (const EdgeId id : least_of(edges, [&](EdgeId edge) { return length_of(solid_.edges[edge]); }))
      if (length_of(solid_.edges[id]) < reach_ && attempt(Cure::collapse, id.index, collapse_edge(id))) return true;
    for (const CornerId id : corners)
      if (attempt(Cure::dissolve, id.index, dissolve(id)) || attempt(Cure::settle, id.index, settle(id))) return true;
    if (blunt(fault)) return true;
    return fault.other && fault.other != fault.face && !solid_.faces[fault.face].is_facet &&
           attempt(Cure::merge, fault.face.index, merge_faces(fault.face, fault.other));
  }

  template <class Id, class Measure>
  static std::vector<Id> least_of(std::vector<Id> ids, const Measure& measure) {
    sort_unique(ids);
    std::ranges::stable_sort(ids, {}, measure);
    ids.resize(std::min(ids.size(), kTries));
    return ids;
  }

  bool has_no_width(FaceId face) const {
    const std::vector<Loop>& loops = solid_.faces[face].loops;
    return loops.size() == 1 && loops[0].size() == 2 &&
           norm(solid_.edges[loops[0][0].edge].curve.at_share(0.5) -
                solid_.edges[loops[0][1].edge].curve.at_share(0.5)) < reach_;
  }

  /// For a step that leaves the corners where they should be.
  static Operation with_new_edges(Operation step) {
    return [step = std::move(step)](Change& change) {
      if (!step(change)) return false;
      recompute_edges(change);
      return true;
    };
  }
  static Operation zip(FaceId face) {
    return with_new_edges([=](Change& change) { return zip_face(change, face); });
  }
  static Operation dissolve(CornerId corner) {
    return with_new_edges([=](Change& change) { return dissolve_corner(change, corner); });
  }
  static Operation move(CornerId corner, const Vec3& point) {
    return with_new_edges([=](Change& change) {
      change.edit(corner).position = point;
      return true;
    });
  }
  static Operation settle(CornerId corner) {
    return [=](Change& change) {
      change.edit(corner);
      return recompute(change);
    };
  }

  /// Whether all that was touched lies within reach of the edges that were there.
  bool stays_near(const Change& change) const {
    const std::vector<EdgeId> edges = change.touched().edges;
    std::vector<std::pair<const Curve*, Trace>> old;
    for (const EdgeId id : edges)
      if (const Edge* edge = change.before(id)) old.emplace_back(&edge->curve, Trace(edge->curve));
    const auto is_near = [&](const Vec3& point) {
      return std::ranges::any_of(
          old, [&](const auto& one) { return std::isfinite(one.second.distance(*one.first, point, reach_)); });
    };
    return std::ranges::all_of(edges, [&](EdgeId id) {
      return !solid_.edges.contains(id) || std::ranges::all_of(sample_edge(solid_.edges[id]), is_near);
    });
  }

  bool stays_tight(const Change& change) const {
    const Shapes& shapes = editor_.check().shapes();
    return std::ranges::all_of(change.touched().edges, [&](EdgeId id) {
      const Edge& edge = solid_.edges[id];
      for (const FaceId face : {edge.left, edge.right})
        for (const CornerId corner : {edge.from, edge.to})
          if (solid_.edges.contains(id) && face && shapes.faces[face.index] &&
              std::abs(shapes[face].outline.chart().height(solid_.corners[corner].position)) > usual_gap_)
            return false;
      return true;
    });
  }

  bool attempt(Cure cure, int where, const Operation& operation, bool must_improve = true) {
    if (budget_.is_spent() || !failed_.emplace(cure, where).second) return false;
    const std::int64_t before = editor_.check().work();
    const auto within_reach = [&](Change& change) {
      return operation(change) && stays_near(change) && stays_tight(change);
    };
    const bool mended = must_improve ? editor_.improve(within_reach) : editor_.attempt(within_reach);
    budget_.spend(kOperationCost + editor_.check().work() - before);
    if (mended && must_improve) failed_.erase({cure, where});
    return mended;
  }

  Editor& editor_;
  const Solid& solid_;
  double reach_;
  Budget& budget_;
  double usual_gap_;  ///< No cure is worth a wider gap than the solid has anyway.
  std::set<std::pair<Cure, int>> failed_;
};

}  // namespace

int mend(Editor& editor, double reach, Budget& budget) {
  Mender mender(editor, reach, budget);
  int count = 0;
  while (mender.mend_one()) ++count;
  return count;
}

int ease_grazes(Editor& editor, std::span<const FaceId> faces, double reach, Budget& budget) {
  Mender mender(editor, reach, budget);
  const auto is_named = [&](FaceId face) { return std::ranges::count(faces, face) > 0; };
  int count = 0;
  for (const Fault& fault : std::vector(editor.check().faults())) {
    if (!is_named(fault.face) && !is_named(fault.other)) continue;
    if (fault.kind == FaultKind::graze && mender.blunt(fault)) ++count;
    if (fault.edge && (fault.kind == FaultKind::graze || !fault.other) && mender.loosen(fault.edge)) ++count;
  }
  return count;
}

}  // namespace trueup::brep
