#include "intent/features/rule.hpp"
#include "solve/measure.hpp"

namespace trueup::intent {
namespace {

using solve::ElementType;
using solve::Quantity;

/// A cone or a sphere that comes nearer to the axis than this share of the bore's radius closes the hole.
constexpr double kClosed = 0.5;
/// Of two like ends, one wins by this factor, so that noise does not choose.
constexpr double kPreferred = 1.02;

bool is_bore(const Node& n) { return n.type == ElementType::cylinder && n.hollow && n.sweep > kMostlyRound; }
bool is_funnel(const Node& n) { return n.type == ElementType::cone && n.hollow; }
bool is_torus(const Node& n) { return n.type == ElementType::torus; }

class Hole {
 public:
  Hole(const RelationGraph& graph, int bore)
      : graph_(graph), design_(graph.design()), model_(design_.model), bore_(bore) {
    feature_.lead = feature_.axis = graph.face(bore);
    feature_.nodes = {bore};
    for (size_t next = 0; next < feature_.nodes.size();)
      if (const int node = feature_.nodes[next++]; !is_plane(graph[node])) gather_beside(node);
  }

  /// With a head, that node says which end is the entry.
  bool orient(int head = kNone) {
    const Vec3& axis = model_[feature_.axis].axis;
    const std::array ends{end_towards(axis), end_towards(-axis)};
    const bool is_ahead = head != kNone ? middle(head, axis) > middle(bore_, axis)
                                        : (ends[0] == ends[1] ? dot(axis, kAskew) > 0 : ends[0] == kNone);
    feature_.sense = is_ahead ? -1 : 1;
    end_ = ends[is_ahead ? 1 : 0];
    feature_.through = end_ == kNone;
    feature_.two_way = head == kNone && end_ == kNone;
    if (ends[is_ahead ? 0 : 1] != kNone) return false;
    feature_.entry = level_of_end(graph_, feature_, -1);
    return true;
  }

  void add_counterbore(int seat, int head) {
    feature_.type = FeatureType::counterbore;
    feature_.seat = graph_.face(seat);
    add_offset(graph_.face(head));
    feature_.sizes["head_diameter"] = radius_of(design_, graph_.face(head), 2);
    feature_.sizes["head_depth"] = depth_between(design_, feature_, feature_.entry, feature_.seat);
  }

  void add_countersink(int cone) {
    const int face = graph_.face(cone);
    feature_.type = FeatureType::countersink;
    feature_.seat = add_circle(face, feature_.axis);
    add_offset(face);
    feature_.sizes["head_angle"] = angle_of(face);
    feature_.sizes["head_depth"] = depth_between(design_, feature_, feature_.entry, feature_.seat, false);
    // A sunken head has a cylinder above its cone.
    for (const int node : feature_.nodes)
      if (node != bore_ && is_bore(graph_[node]) && (graph_.relations(node, cone) & kNeighbours) != 0) {
        feature_.sizes["head_diameter"] = radius_of(design_, graph_.face(node), 2);
        feature_.sizes["head_depth"] = depth_between(design_, feature_, feature_.entry, feature_.seat);
        return;
      }
    const double uncertainty =
        2 * (design_.faces[face].uncertainty.position + design_.faces[face].slack) / std::cos(model_[face].half_angle);
    feature_.sizes["head_diameter"] = {
        {sum_of(2 * measure(Quantity::major_radius, add_circle(face, feature_.entry))), {face}, uncertainty},
        !model_[feature_.entry].fixed};
  }

  /// The depth is as on a drawing: from the entry to the end of the full diameter.
  DesignFeature finish() && {
    const bool has_tip = end_ != kNone && graph_[end_].type == ElementType::cone;
    int bottom = end_ != kNone && is_plane(graph_[end_]) ? graph_.face(end_) : kNone;
    if (has_tip) {
      bottom = add_circle(graph_.face(end_), feature_.axis);
      feature_.sizes["tip_angle"] = angle_of(graph_.face(end_));
    }
    if (bottom == kNone) bottom = level_of_end(graph_, feature_, 1);
    feature_.sizes["diameter"] = radius_of(design_, feature_.lead, 2);
    feature_.sizes["depth"] = depth_between(design_, feature_, feature_.entry, bottom, end_ != kNone);
    if (feature_.seat != kNone)
      feature_.sizes["bore_depth"] = depth_between(design_, feature_, feature_.seat, bottom, false);
    return std::move(feature_);
  }

  /// The seat and the head of a counterbore at the far end, if there is one.
  std::optional<std::pair<int, int>> far_counterbore() const {
    const Vec3 inward = feature_.direction(model_);
    for (const int seat : feature_.nodes)
      for (const int head : feature_.nodes)
        if (is_plane(graph_[seat]) && dot(graph_.surface(seat).axis, inward) > 0 && is_bore(graph_[head]) &&
            (graph_.relations(seat, head) & kConcave) != 0)
          return std::pair(seat, head);
    return std::nullopt;
  }

  /// Leaves what lies beyond the bore to another feature.
  void drop_far_end() {
    const Vec3 inward = feature_.direction(model_);
    std::erase_if(feature_.nodes,
                  [&](int node) { return middle(node, inward) > middle(bore_, inward) && node != bore_; });
  }

 private:
  void add_offset(int head) {
    const Size offset{sum_of(measure(Quantity::axis_distance, head, feature_.axis)),
                      {head, feature_.lead},
                      design_.faces[head].uncertainty.position + design_.faces[feature_.lead].uncertainty.position};
    if (design_.leader(Bond::axis, head) != design_.leader(Bond::axis, feature_.lead))
      feature_.sizes["head_offset"] = {.size = offset, .defining = false, .settable = false};
  }

  double middle(int node, const Vec3& direction) const {
    const auto [low, high] = graph_.extent(node, direction);
    return (low + high) / 2;
  }

  bool has(int node) const { return std::ranges::find(feature_.nodes, node) != feature_.nodes.end(); }

  bool is_wall(int node) const {
    const solve::Element& surface = graph_.surface(node);
    if (surface.is(ElementType::sphere))
      return graph_[node].hollow &&
             axis_of(primitive_of(model_[feature_.axis]))->distance(surface.origin) <= design_.part.precision.loose;
    return (graph_.relations(bore_, node) & kConcentric) != 0 && (graph_[node].hollow || is_torus(graph_[node])) &&
           (graph_[node].sweep > kMostlyRound || graph_[node].type == ElementType::cone);
  }

  /// The walls about the same axis, and the floors and seats that they rise from.
  void gather_beside(int node) {
    for (const auto& link : graph_[node].neighbours) {
      const int other = link.first;
      if (has(other)) continue;
      if (is_wall(other)) feature_.nodes.push_back(other);
      if (!is_plane(graph_[other]) || (graph_.relations(bore_, other) & kParallel) == 0) continue;
      const auto rises = [&](int wall) {
        const std::uint8_t kinds = graph_.relations(other, wall);
        return is_wall(wall) && graph_[wall].hollow && (kinds & (kConcave | kTangent)) != 0 &&
               std::ranges::binary_search(graph_[other].rim, wall);
      };
      const std::vector<int>& around = graph_.concentric_with(bore_);
      const auto wall = std::ranges::find_if(around, rises);
      // A plane that a wall merely stands on, as beside a rib, reaches far beyond it.
      if (wall == around.end() || graph_[other].area > kPi * square(1.1 * reach_of(*wall))) continue;
      feature_.nodes.push_back(other);
      for (const int next : around)
        if (!has(next) && is_wall(next) && (graph_.relations(other, next) & kNeighbours) != 0)
          feature_.nodes.push_back(next);
    }
  }

  double reach_of(int wall) const { return std::abs(graph_.surface(wall).major_radius) + graph_.surface(wall).radius; }

  /// The node that closes the hole in a direction, or kNone.
  int end_towards(const Vec3& direction) const {
    const auto [low, high] = graph_.extent(bore_, direction);
    for (const int node : feature_.nodes) {
      const solve::Element& surface = graph_.surface(node);
      if (node == bore_ || 2 * middle(node, direction) < low + high) continue;
      if (surface.is(ElementType::plane) && dot(surface.axis, direction) < 0 &&
          graph_[node].area > kClosed * square(model_[feature_.axis].radius) && is_floor(node))
        return node;
      const double far = graph_.extent(node, direction).second - dot(surface.origin, direction);
      const double radius = model_[feature_.axis].radius;
      if (surface.is(ElementType::cone) &&
          surface.radius + far * dot(direction, surface.axis) * std::tan(surface.half_angle) < kClosed * radius)
        return node;
      if (surface.is(ElementType::sphere) && far > 0 && square(surface.radius) - square(far) < square(kClosed * radius))
        return node;
    }
    return kNone;
  }

  /// The step of a groove faces the same way, but the bore goes on through it.
  bool is_floor(int plane) const {
    return std::ranges::none_of(feature_.nodes,
                                [&](int node) { return (graph_.relations(plane, node) & kConvex) != 0; });
  }

  DesignFeature::Dimension angle_of(int cone) const {
    return {{sum_of(2 * measure(Quantity::half_angle, cone)),
             {cone},
             2 * model_.arc(design_.faces[cone].uncertainty.half_angle),
             true}};
  }

  /// Where a cone meets the bore, or is at the height of a level.
  int add_circle(int cone, int other) {
    const solve::Element c = model_[cone];
    const double slope = std::tan(c.half_angle);
    const bool is_bore = other == feature_.axis;
    const double height =
        is_bore ? (model_[other].radius - c.radius) / slope : dot(model_[other].origin - c.origin, c.axis);
    const int circle = design_.add_auxiliary({.type = ElementType::circle,
                                              .origin = c.origin + height * c.axis,
                                              .axis = c.axis,
                                              .major_radius = c.radius + height * slope});
    const solve::Measure second =
        is_bore ? measure(Quantity::profile, circle, other, cone) : measure(Quantity::along, circle, other, cone);
    design_.define(circle, solve::coaxial(cone, circle) +
                               equal(sum_of(measure(Quantity::profile, circle, cone, cone)), 0) +
                               equal(sum_of(second), 0));
    return circle;
  }

  const RelationGraph& graph_;
  Design& design_;
  const solve::Model& model_;
  int bore_;
  int end_ = kNone;
  DesignFeature feature_;
};

/// A bore with a counterbore at each end takes two screws, and is two features.
std::vector<DesignFeature> counterbores(const RelationGraph& graph, int bore, int seat, int head) {
  Hole hole(graph, bore);
  if (graph.surface(head).radius <= graph.surface(bore).radius || !hole.orient(head)) return {};
  std::vector<DesignFeature> found;
  if (const auto far = hole.far_counterbore(); far && far->second != head && far->second != bore) {
    Hole other(graph, bore);
    if (other.orient(far->second)) {
      other.drop_far_end();
      other.add_counterbore(far->first, far->second);
      found.push_back(std::move(other).finish());
      hole.drop_far_end();
    }
  }
  hole.add_counterbore(seat, head);
  found.insert(found.begin(), std::move(hole).finish());
  return found;
}

std::vector<DesignFeature> countersink(const RelationGraph& graph, std::span<const int> nodes) {
  // Of a chamfer at each end, the larger is the head. Those where a slot cuts the bore are none.
  const Vec3 axis = std::copysign(1, dot(graph.surface(nodes[0]).axis, kAskew)) * graph.surface(nodes[0]).axis;
  const auto [low, high] = graph.extent(nodes[0], axis);
  int cone = kNone;
  double largest = 0;
  for (const int other : graph.concentric_with(nodes[0])) {
    if (!is_funnel(graph[other]) || (graph.relations(nodes[0], other) & kConvex) == 0) continue;
    const auto [from, to] = graph.extent(other, axis);
    const double size = (to - from) * (from + to > 2 * high ? kPreferred : (from + to < 2 * low ? 1 : 0));
    if (size > largest) std::tie(largest, cone) = std::pair(size, other);
  }
  if (cone == kNone) return {};
  Hole hole(graph, nodes[0]);
  if (!hole.orient(cone)) return {};
  hole.add_countersink(cone);
  return {std::move(hole).finish()};
}

std::vector<DesignFeature> plain_hole(const RelationGraph& graph, std::span<const int> nodes) {
  Hole hole(graph, nodes[0]);
  if (!hole.orient()) return {};
  return {std::move(hole).finish()};
}

}  // namespace

std::vector<Rule> hole_rules() {
  const auto by_roles = [](int seat, int head) {
    return [=](const RelationGraph& graph, std::span<const int> nodes) {
      return counterbores(graph, nodes[0], nodes[seat], nodes[head]);
    };
  };
  const Role bore{is_bore};
  const Role seat{is_plane, {{0, kConvex | kParallel}}};
  const Role chamfer{is_funnel, {{0, kConcentric | kConvex}}};
  return {
      // The paper's Figure 2a; then with a chamfer on the bore, and with a fillet in the head.
      {{bore, seat, {is_bore, {{0, kConcentric}, {1, kConcave}}}}, by_roles(1, 2)},
      {{bore, chamfer, {is_plane, {{1, kConvex | kParallel}}}, {is_bore, {{0, kConcentric}, {2, kConcave}}}},
       by_roles(2, 3)},
      {{bore, seat, {is_torus, {{0, kConcentric}, {1, kTangent}}}, {is_bore, {{2, kConcentric | kTangent}}}},
       by_roles(1, 3)},
      // Figure 2b.
      {{bore, chamfer}, countersink},
      {{bore}, plain_hole},
  };
}

}  // namespace trueup::intent
