#include "brep/contacts.hpp"

namespace trueup::brep {
namespace {

/// Curves that run side by side could be halved for ever.
constexpr int kMostSteps = 200'000;

/// Edges with gaps that leave a corner at less than this may cross well outside its gap.
constexpr double kLooseCusp = 6 * kDegree;

/// Whether two spans leave a point in directions that their sags cannot make up for.
bool diverge(const Span& a, bool a_starts, const Span& b, bool b_starts) {
  const double turns = 4 * (a.sag / a.length() + b.sag / b.length());
  const Vec3 one = a_starts ? a.to - a.from : a.from - a.to;
  const Vec3 other = b_starts ? b.to - b.from : b.from - b.to;
  return turns < 1 && angle_between(one, other) > turns;
}

class EdgePair {
 public:
  EdgePair(const Shapes& shapes, EdgeId a, EdgeId b)
      : shapes_(shapes),
        ids_{a, b},
        a_(shapes.solid.edges[a]),
        b_(shapes.solid.edges[b]),
        gaps_(shapes[a].gap() + shapes[b].gap()),
        reach_(kNearMiss * gaps_) {}

  std::optional<Fault> run() && {
    if (ids_[0] == ids_[1]) {
      compare_ends();
      if (std::holds_alternative<SplineCurve<Vec3>>(a_.curve.shape)) compare_halves(trace(0).whole());
    } else {
      for (const int side : {0, 1}) compare_corners(side);
      compare_twins();
      if (!a_.curve.is_line() || !b_.curve.is_line()) compare_departures();
      compare(trace(0).whole(), trace(1).whole());
    }
    shapes_.work += 2 + steps_;
    return worst_;
  }

 private:
  const Edge& edge(int side) const { return side == 0 ? a_ : b_; }
  const Trace& trace(int side) const { return shapes_[ids_[side]].trace; }
  const Vec3& position(CornerId corner) const { return shapes_.solid.corners[corner].position; }

  void report(double distance, double gaps, const Vec3& place, FaultKind kind = FaultKind::contact) {
    if (!(distance <= kNearMiss * gaps)) return;
    const FaceId common = b_.bounds(a_.left) ? a_.left : (b_.bounds(a_.right) ? a_.right : FaceId{});
    keep_worse(worst_, {distance <= gaps + kReadersResolution ? kind : FaultKind::near_miss, common ? common : a_.left,
                        place, common ? common : b_.left, ids_[0], ids_[1]});
  }

  void compare_ends() {
    const Vec3& start = position(a_.from);
    const double gaps = shapes_[a_.from].gap + shapes_[a_.to].gap;
    const double reach = norm(a_.curve.at_share(0.5) - start);
    const double apart = norm(position(a_.to) - start);
    if (a_.from == a_.to) return report(2 * reach, gaps, start, FaultKind::short_edge);
    report(apart, gaps, start, reach < kNearMiss * gaps ? FaultKind::short_edge : FaultKind::contact);
  }

  void compare_corners(int side) {
    const Edge& other = edge(1 - side);
    for (const CornerId corner : {edge(side).from, edge(side).to}) {
      if (other.ends_at(corner)) continue;
      const Vec3& point = position(corner);
      const double gaps = shapes_[corner].gap + shapes_[ids_[1 - side]].gap();
      bool is_at_end = false;
      for (const CornerId end : {other.from, other.to}) {
        const double apart = norm(position(end) - point);
        const double both = shapes_[corner].gap + shapes_[end].gap;
        is_at_end |= apart <= both;
        // Where an edge joins the two, that is a short one.
        if (!are_joined(corner, end)) report(apart, both, point);
      }
      if (!is_at_end) report(trace(1 - side).distance(other.curve, point, kNearMiss * gaps), gaps, point);
    }
  }

  bool are_joined(CornerId a, CornerId b) const {
    return std::ranges::any_of(shapes_[a].edges, [&](EdgeId id) { return shapes_.solid.edges[id].ends_at(b); });
  }

  /// Two edges between the same corners may leave no face between them.
  void compare_twins() {
    if (std::minmax(a_.from, a_.to) != std::minmax(b_.from, b_.to)) return;
    const Vec3 middle = a_.curve.at_share(0.5);
    report(trace(1).distance(b_.curve, middle, reach_), gaps_, middle);
  }

  void compare_halves(const Span& span) {
    if (span.halves == kNone) return;
    const auto [one, other] = trace(0).halves(a_.curve, span);
    compare(one, other);
    compare_halves(one);
    compare_halves(other);
  }

  /// Edges that leave a corner side by side may cross too thinly to tell.
  void compare_departures() {
    for (const bool a_starts : {true, false})
      for (const bool b_starts : {true, false}) {
        const CornerId corner = a_starts ? a_.from : a_.to;
        if (corner != (b_starts ? b_.from : b_.to)) continue;
        const double angle =
            angle_between(a_.curve.departure(a_starts).direction, b_.curve.departure(b_starts).direction);
        if (shapes_[corner].is_exact ? angle > kExact && angle < kDegree : angle < kLooseCusp)
          report(0, gaps_, position(corner), FaultKind::graze);
      }
  }

  /// Whether the spans end in one point, and part there for good.
  bool part_at_once(const Span& a, const Span& b) const {
    if (ids_[0] == ids_[1] && a.last == b.first) return diverge(a, false, b, true);
    for (const bool a_starts : {true, false})
      for (const bool b_starts : {true, false})
        if ((a_starts ? a.first == a_.curve.first : a.last == a_.curve.last) &&
            (b_starts ? b.first == b_.curve.first : b.last == b_.curve.last) &&
            (a_starts ? a_.from : a_.to) == (b_starts ? b_.from : b_.to) && diverge(a, a_starts, b, b_starts))
          return true;
    return false;
  }

  void compare(const Span& a, const Span& b) {
    if (worst_ && worst_->is_real()) return;
    const Nearest nearest = nearest_between(a, b);
    if (!(nearest.distance - a.sag - b.sag <= reach_) || part_at_once(a, b)) return;
    if (++steps_ > kMostSteps) return report(reach_, gaps_, a.from);
    if (8 * (a.sag + b.sag) > gaps_) {
      const bool halve_a = a.sag > b.sag;
      for (const Span& half : halve_a ? trace(0).halves(a_.curve, a) : trace(1).halves(b_.curve, b))
        compare(halve_a ? half : a, halve_a ? b : half);
      return;
    }
    const double t = mix(a.first, a.last, nearest.first);
    const Vec3 place = mix(a.from, a.to, nearest.first);
    if (is_joint(t, mix(b.first, b.last, nearest.second), place)) return;
    const CornerId tip = tip_of_cusp(t);
    if (!tip || !shapes_[tip].is_exact)
      report(nearest.distance, gaps_, place, tip ? FaultKind::graze : FaultKind::contact);
  }

  /// Whether the edges are near here only because they join.
  bool is_joint(double t, double other_t, const Vec3& place) const {
    if (ids_[0] == ids_[1] && norm(a_.curve.at((t + other_t) / 2) - place) <= 2 * reach_) return true;
    for (const CornerId corner : {a_.from, a_.to, b_.from, b_.to})
      if (norm(place - position(corner)) <= shapes_[corner].gap + reach_) return true;
    return false;
  }

  /// The corner that they share, if they stay near all the way to it.
  CornerId tip_of_cusp(double t) const {
    for (const auto& [corner, end] : {std::pair(a_.from, a_.curve.first), {a_.to, a_.curve.last}}) {
      const auto is_beside = [&, from = end](double share) {
        return std::isfinite(trace(1).distance(b_.curve, a_.curve.at(mix(from, t, share)), 2 * reach_));
      };
      if (ids_[0] != ids_[1] && b_.ends_at(corner) && std::ranges::all_of(std::array{0.5, 0.25, 0.75}, is_beside))
        return corner;
    }
    return {};
  }

  const Shapes& shapes_;
  std::array<EdgeId, 2> ids_;
  const Edge& a_;
  const Edge& b_;
  double gaps_;
  double reach_;
  int steps_ = 0;
  std::optional<Fault> worst_;
};

}  // namespace

std::optional<Fault> find_contact(const Shapes& shapes, EdgeId a, EdgeId b) { return EdgePair(shapes, a, b).run(); }

}  // namespace trueup::brep
