#include "brep/wedge.hpp"

#include <ranges>
#include <set>
#include <utility>

#include "brep/blends.hpp"
#include "brep/edge_curves.hpp"
#include "brep/outline.hpp"
#include "brep/recompute.hpp"

namespace trueup::brep {
namespace {

using Grade = Wedge::Grade;

/// In a blend's widths: how far past it the faces about it may meet.
constexpr double kReach = 1.7;

struct Arc {
  double start = 0;
  double sweep = 0;
};

/// The shortest that holds them all.
Arc arc_over(std::vector<double> angles) {
  for (double& angle : angles) angle = wrapped(angle);
  std::ranges::sort(angles);
  Arc arc{angles.front(), angles.back() - angles.front()};
  for (size_t i = 1; i < angles.size(); ++i)
    if (const double sweep = kTurn - (angles[i] - angles[i - 1]); sweep < arc.sweep) arc = {angles[i], sweep};
  return arc;
}

Vec2 heading(double angle) { return {std::cos(angle), std::sin(angle)}; }

Vec3 outward(const Face& face, const Vec3& point) {
  return (face.reversed ? -1 : 1) * offset_from(*face.primitive, point).normal;
}

/// Where two lines cross, each given by a point and its normal.
Vec2 crossing_of(const Vec2& a, const Vec2& normal_a, const Vec2& b, const Vec2& normal_b) {
  const Vec2 along{-normal_a.y, normal_a.x};
  return a + dot(b - a, normal_b) / dot(along, normal_b) * along;
}

std::vector<Primitive> sides_of(const Motion& motion, std::span<const Vec2> polygon) {
  std::vector<Primitive> all;
  for (size_t i = 0; i < polygon.size(); ++i) {
    constexpr double kSquare = 1e-7;
    const Vec2& from = polygon[i];
    const Vec2 way = (polygon[(i + 1) % polygon.size()] - from) / norm(polygon[(i + 1) % polygon.size()] - from);
    const Vec3 foot = motion.at({0, from.y}, 0);
    if (!motion.revolves) {
      all.emplace_back(Plane{motion.at(from, 0), motion.lifted({way.y, -way.x}, 0)});
    } else if (std::abs(way.y) < kSquare) {
      all.emplace_back(Plane{foot, motion.frame.z});
    } else if (std::abs(way.x) < kSquare) {
      all.emplace_back(Cylinder{foot, motion.frame.z, from.x});
    } else {
      all.emplace_back(
          Cone{foot, std::copysign(1.0, way.x * way.y) * motion.frame.z, from.x, std::atan(std::abs(way.x / way.y))});
    }
  }
  return all;
}

Plane end_of(const Motion& motion, double travel) {
  return motion.revolves ? Plane{motion.frame.origin, motion.frame.radial(travel + kPi / 2)}
                         : Plane{motion.at({}, travel), motion.frame.z};
}

class Wedger {
 public:
  Wedger(const Solid& solid, FaceId id) : solid_(solid), id_(id), face_(solid.faces[id]), near_(solid.precision.loose) {
    for (const EdgeId edge : solid.edges_of(id))
      std::ranges::copy(sample_edge(solid.edges[edge]), std::back_inserter(border_));
  }

  std::vector<Wedge> run() && {
    if (border_.empty()) return {};
    if (is_straight() ? draw_on_chamfer() : draw_on_fillet(2)) add_sharp_ones(Grade::fenced);
    // Square corners may run into a hole that is centred on the arc's end.
    if (wedge_.polygon.size() > 3 && draw_on_fillet(3)) add_sharp_ones(Grade::overlapping);
    if (is_straight() && draw_over_chamfer()) add_fenced_in();
    return std::move(all_);
  }

 private:
  bool is_straight() const { return face_.is_flat() || std::holds_alternative<Cone>(*face_.primitive); }

  /// The polygon may run on along the supports, and the ends past open ones, so that no edge of the wedge lies on one
  /// of the blend.
  Wedge closed(bool overlaps) const {
    constexpr double kAlongSupports = 1.25;
    constexpr double kPastEnds = 0.05;  // in widths
    Wedge wedge = wedge_;
    std::vector<Vec2>& polygon = wedge.polygon;
    if (overlaps) {
      polygon.front() = mix(polygon[1], polygon.front(), kAlongSupports);
      polygon.back() = mix(polygon.end()[-2], polygon.back(), kAlongSupports);
      wedge.low -= is_whole() || is_fenced(-1) ? 0 : kPastEnds * width();
      wedge.high += is_whole() || is_fenced(1) ? 0 : kPastEnds * width();
      wedge.grade = Grade::overlapping;
    }
    if (heart_) polygon.push_back(*heart_);
    for (Vec2& point : polygon) point.x = wedge.motion.revolves && point.x < near_ ? 0 : point.x;
    wedge.shown = sides_of(wedge.motion, polygon);
    wedge.fences = surfaces_across([&](const Edge& edge) { return is_fence(edge); });
    return wedge;
  }

  void add(const Wedge& wedge) {
    if (!wedge.motion.revolves || wedge.high - wedge.low <= kTurn) all_.push_back(wedge);
  }

  void add_sharp_ones(Grade least) {
    wedge_.grade = least;
    if (wedge_.motion.revolves && std::ranges::min(wedge_.polygon, {}, &Vec2::x).x < -near_) return;
    find_travel();
    for (const bool overlaps : {false, true}) {
      Wedge wedge = closed(overlaps);
      Wedge longer = wedge;
      for (const auto& [way, end] : {std::pair(-1, &longer.low), std::pair(1, &longer.high)}) {
        wedge.shown.emplace_back(end_of(wedge.motion, *end));
        is_fenced(way) ? void(*end += way * reach()) : longer.shown.push_back(wedge.shown.back());
      }
      if (longer.shown.size() < wedge.shown.size()) add(longer);
      add(wedge);
      wedge.grade = std::max(wedge.grade, Grade::unfenced);
      if (std::erase_if(wedge.fences, [](const Primitive& fence) { return !is_plane(fence); }) > 0) add(wedge);
      if (!std::exchange(wedge.fences, {}).empty()) add(wedge);
    }
  }

  void add_fenced_in() {
    find_travel();
    const double more = is_whole() ? 0 : reach();
    wedge_.low -= more;
    wedge_.high += more;
    wedge_.fences = surfaces_across([](const Edge&) { return true; });
    add(wedge_);
    // The same with its foot below the face.
    wedge_.grade = Grade::unfenced;
    for (const auto& [foot, top] : {std::pair(0, 1), std::pair(3, 2)})
      wedge_.polygon[foot] = mix(wedge_.polygon[top], wedge_.polygon[foot], 1.1);
    add(wedge_);
  }

  bool is_whole() const { return wedge_.motion.revolves && wedge_.high - wedge_.low == kTurn; }

  Vec2 flattened(const Vec3& direction, const Vec3& at) const {
    return wedge_.motion.flattened(direction, wedge_.motion.travel(at));
  }

  /// A ball in a corner is taken as the end of one of its fillets.
  std::optional<Axis> axis_of_ball(const Sphere& ball) const {
    for (const FaceId other : solid_.neighbours_of(id_))
      if (const auto& surface = solid_.faces[other].primitive; surface && std::holds_alternative<Cylinder>(*surface) &&
                                                               distance_to(*surface, ball.origin) > ball.radius - near_)
        return Axis{ball.origin, axis_of(*surface)->direction};
    for (const EdgeId edge : solid_.edges_of(id_))
      if (const auto* circle = std::get_if<Ellipse>(&solid_.edges[edge].curve.shape))
        return Axis{ball.origin, circle->frame.z};
    return std::nullopt;
  }

  bool draw_on_fillet(int corners_if_wide) {
    const Primitive& surface = *face_.primitive;
    const auto* ball = std::get_if<Sphere>(&surface);
    const auto* torus = std::get_if<Torus>(&surface);
    const std::optional<Axis> axis = ball != nullptr ? axis_of_ball(*ball) : axis_of(surface);
    if (!axis) return false;
    wedge_ = {id_, face_.reversed, {Frame::about(axis->origin, axis->direction), torus != nullptr}};
    const Vec2 centre{torus != nullptr ? torus->major_radius : 0, 0};
    const auto angle_at = [&](const Vec3& point) {
      const Vec2 out = wedge_.motion.section(point) - centre;
      return std::atan2(out.y, out.x);
    };
    std::vector<double> angles;
    for (const Vec3& point : border_)
      if (norm(wedge_.motion.section(point) - centre) > radius_of(surface) / 4) angles.push_back(angle_at(point));
    if (angles.empty()) return false;
    Arc arc = arc_over(angles);
    // A slot may have cut the fillet lengthwise.
    for (const FaceId other : solid_.faces.ids())
      if (other != id_ && solid_.faces[other].primitive && are_on_one_surface(solid_, id_, other))
        for (const EdgeId edge : solid_.edges_of(other))
          for (const Vec3& point : sample_edge(solid_.edges[edge])) angles.push_back(angle_at(point));
    if (const Arc whole = arc_over(angles); !blend_of(solid_, id_) && whole.sweep < kPi + kDegree) arc = whole;
    if (arc.sweep < kDegree || arc.sweep > 2 * kWidestCorner) return false;
    const int corners = arc.sweep > kWidestCorner ? corners_if_wide : 1;
    std::vector<std::pair<Vec2, Vec2>> tangents;
    for (int i = 0; i <= corners; ++i) {
      const Vec2 normal = heading(arc.start + arc.sweep * i / corners);
      tangents.push_back(on_support({centre + radius_of(surface) * normal, normal}));
    }
    wedge_.polygon = {tangents[0].first};
    for (int i = 0; i < corners; ++i)
      wedge_.polygon.push_back(
          crossing_of(tangents[i].first, tangents[i].second, tangents[i + 1].first, tangents[i + 1].second));
    wedge_.polygon.push_back(tangents.back().first);
    const double chord = norm(wedge_.polygon.back() - wedge_.polygon.front());
    const Vec2 heart =
        mix(wedge_.polygon.front(), wedge_.polygon.back(), 0.5) - chord / 2 * heading(arc.start + arc.sweep / 2);
    if (!wedge_.motion.revolves || heart.x > -near_) heart_ = ball != nullptr ? centre : heart;
    return true;
  }

  /// A tangent's point and normal, taken from the support if one touches there, so that the two become one face.
  std::pair<Vec2, Vec2> on_support(const std::pair<Vec2, Vec2>& tangent) const {
    /// In radii. The least gap lets an edge between tangent faces slide this far.
    constexpr double kAside = 0.07;
    for (const EdgeId id : solid_.edges_of(id_)) {
      const Edge& edge = solid_.edges[id];
      const Vec3 point = edge.curve.at_share(0.5);
      const auto& support = solid_.faces[edge.other_than(id_)].primitive;
      if (edge.convexity != Convexity::tangent || !support ||
          norm(wedge_.motion.section(point) - tangent.first) > kAside * radius_of(*face_.primitive))
        continue;
      const Vec3 foot = projected(*support, projected(*face_.primitive, point));
      return {wedge_.motion.section(foot), flattened(offset_from(*support, foot).normal, foot)};
    }
    return tangent;
  }

  bool draw_on_chamfer() {
    const std::optional<Blend> blend = blend_of(solid_, id_);
    if (!blend) return false;
    const Curve& rail = solid_.edges[blend->sides[0][0].edge].curve;
    const Axis axis = face_.is_flat() ? rail.departure(true) : *axis_of(*face_.primitive);
    wedge_ = {id_, false, {Frame::about(axis.origin, axis.direction), !face_.is_flat()}};
    std::array<Vec2, 2> ends;
    std::array<Vec2, 2> normals;
    for (const int side : {0, 1}) {
      const Coedge& coedge = blend->sides[side][0];
      const Face& support = solid_.faces[solid_.face_of(coedge.twin())];
      const Vec3 point = solid_.edges[coedge.edge].curve.at_share(0.5);
      if (!support.primitive) return false;
      ends[side] = wedge_.motion.section(point);
      normals[side] = flattened(outward(support, point), point);
    }
    const Vec2 apex = crossing_of(ends[0], normals[0], ends[1], normals[1]);
    wedge_.polygon = {ends[0], apex, ends[1]};
    wedge_.cuts = dot(apex - ends[0], flattened(outward(face_, rail.at_share(0.5)), rail.at_share(0.5))) < 0;
    return true;
  }

  /// A block that stands on the face, for a chamfer that has lost its two sides to other cuts.
  bool draw_over_chamfer() {
    double convexity = 0;
    const Curve* longest = nullptr;
    const auto length = [](const Curve& curve) { return norm(curve.at_share(0.5) - curve.at(curve.first)); };
    for (const EdgeId id : solid_.edges_of(id_)) {
      const Edge& edge = solid_.edges[id];
      convexity += (edge.convexity == Convexity::concave ? -1 : 1) * length(edge.curve);
      if (longest == nullptr || length(edge.curve) > length(*longest)) longest = &edge.curve;
    }
    const Vec3 point = projected(*face_.primitive, longest->at_share(0.5));
    const Vec3 normal = outward(face_, point);
    const Axis axis = face_.is_flat() ? Axis{point, normalized(reject(longest->departure(true).direction, normal))}
                                      : *axis_of(*face_.primitive);
    wedge_ = {id_, convexity < 0, {Frame::about(axis.origin, axis.direction), !face_.is_flat()}};
    const Vec2 up = (wedge_.cuts ? -1 : 1) * flattened(normal, point);
    const Vec2 across{-up.y, up.x};
    const Vec2 foot = wedge_.motion.section(point);
    const auto [first, last] = std::ranges::minmax(border_ | std::views::transform([&](const Vec3& one) {
                                                     return dot(wedge_.motion.section(one) - foot, across);
                                                   }));
    const double margin = kReach * (last - first);
    const std::array base{foot + (first - margin) * across, foot + (last + margin) * across};
    wedge_.polygon = {base[0], base[0] + margin * up, base[1] + margin * up, base[1]};
    return !wedge_.motion.revolves || std::ranges::min(wedge_.polygon, {}, &Vec2::x).x > 0;
  }

  void find_travel() {
    Motion& motion = wedge_.motion;
    std::vector<double> travels;
    for (const Vec3& point : border_)
      if (!motion.revolves || motion.section(point).x > 4 * near_) travels.push_back(motion.travel(point));
    if (!motion.revolves) {
      std::tie(wedge_.low, wedge_.high) = std::pair(std::ranges::min(travels), std::ranges::max(travels));
      return;
    }
    const Arc arc =
        Outline(solid_, id_).wraps() && arc_over(travels).sweep > 0.9 * kTurn ? Arc{0, kTurn} : arc_over(travels);
    // Its middle lies at half a turn, so that no travel near it wraps.
    motion.frame =
        Frame::about(motion.frame.origin, motion.frame.z, motion.frame.radial(arc.start + arc.sweep / 2 - kPi));
    std::tie(wedge_.low, wedge_.high) = std::pair(kPi - arc.sweep / 2, kPi + arc.sweep / 2);
  }

  bool runs_along(const Edge& edge) const {
    return std::ranges::all_of(std::array{0.0, 0.3, 1.0}, [&](double share) {
      return norm(wedge_.motion.section(edge.curve.at_share(share)) - wedge_.motion.section(edge.curve.at_share(0.5))) <
             4 * near_;
    });
  }

  bool is_fence(const Edge& edge) const {
    const bool is_side = runs_along(edge) && is_straight();
    return edge.convexity != Convexity::tangent && !is_side && solid_.faces[edge.other_than(id_)].primitive;
  }

  std::vector<Primitive> surfaces_across(const std::function<bool(const Edge&)>& counts) const {
    std::vector<Primitive> surfaces;
    std::set<FaceId> seen;
    for (const EdgeId id : solid_.edges_of(id_))
      if (const FaceId other = solid_.edges[id].other_than(id_);
          counts(solid_.edges[id]) && solid_.faces[other].primitive && seen.insert(other).second)
        surfaces.push_back(*solid_.faces[other].primitive);
    return surfaces;
  }

  /// The low end, or the high one.
  bool is_fenced(double way) const {
    return std::ranges::none_of(solid_.edges_of(id_), [&](EdgeId id) {
      const Edge& edge = solid_.edges[id];
      return !runs_along(edge) && !is_fence(edge) &&
             way * (wedge_.motion.travel(edge.curve.at_share(0.5)) - (wedge_.low + wedge_.high) / 2) > 0;
    });
  }

  /// Both as travels.
  double width() const {
    const std::vector<Vec2>& polygon = wedge_.polygon;
    return norm(polygon.back() - polygon.front()) /
           (wedge_.motion.revolves ? std::max(polygon.front().x, polygon.back().x) : 1);
  }
  double reach() const { return std::min(kReach * width(), wedge_.motion.revolves ? kPi / 5 : INFINITY); }

  const Solid& solid_;
  FaceId id_;
  const Face& face_;
  double near_;
  std::vector<Vec3> border_;
  Wedge wedge_;
  std::optional<Vec2> heart_;  ///< A corner behind a fillet, so that the polygon leaves it steeply.
  std::vector<Wedge> all_;
};

}  // namespace

std::vector<Wedge> wedges_over(const Solid& solid, FaceId face) {
  const bool is_closed = std::ranges::all_of(solid.shells, &Solid::Shell::closed);
  return is_closed && solid.faces[face].primitive ? Wedger(solid, face).run() : std::vector<Wedge>{};
}

}  // namespace trueup::brep
