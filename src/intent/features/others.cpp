#include "intent/features/bevels.hpp"
#include "intent/features/rule.hpp"
#include "solve/measure.hpp"

namespace trueup::intent {
namespace {

using solve::Constraint;
using solve::ElementType;
using solve::Quantity;
using solve::Sum;
using Found = std::vector<DesignFeature>;
using Nodes = std::span<const int>;

/// Angles and lengths within this share are meant to be the same.
constexpr double kAlike = 0.02;
/// A chamfer leans on each of its faces by no less than this.
constexpr double kLeastBevel = 20 * kDegree;

bool is_any(const Node&) { return true; }
bool is_floor(const Node& n) { return is_plane(n) && n.sunken; }
bool is_cylinder(const Node& n) { return n.type == ElementType::cylinder; }
bool is_cone(const Node& n) { return n.type == ElementType::cone; }
bool is_post(const Node& n) { return is_cylinder(n) && !n.hollow && n.sweep > kMostlyRound; }
bool is_corner(const Node& n) { return is_cylinder(n) && n.hollow && n.sweep <= kMostlyRound; }
bool is_blend(const Node& n) { return n.type == ElementType::torus || (is_cylinder(n) && n.sweep <= kMostlyRound); }

/// From one wall to another that faces it.
Sum across(const RelationGraph& graph, int from, int to) {
  return sum_of(measure(Quantity::along, graph.face(to), graph.face(from), graph.face(from)));
}

DesignFeature::Dimension width_between(const RelationGraph& graph, int from, int to) {
  const auto uncertainty = [&](int node) { return graph.design().faces[graph.face(node)].uncertainty.position; };
  return {{across(graph, from, to), {graph.face(from), graph.face(to)}, uncertainty(from) + uncertainty(to)}};
}

bool face_each_other(const RelationGraph& graph, int a, int b) {
  return is_plane(graph[a]) && is_plane(graph[b]) && (graph.relations(a, b) & kParallel) != 0 &&
         dot(graph.surface(a).axis, graph.surface(b).axis) < 0 &&
         value_of(graph.design().model, across(graph, a, b)) > 0;
}

Sum offset_of(int line, int wall) { return sum_of(measure(Quantity::along, line, wall, wall)); }

/// The line midway between the walls a and b, and between c and d.
int add_centre_line(const RelationGraph& graph, std::array<int, 4> walls) {
  Design& design = graph.design();
  for (int& wall : walls) wall = graph.face(wall);
  const auto [a, b, c, d] = walls;
  const solve::Model& model = design.model;
  const Vec3 axis = normalized(cross(model[a].axis, model[c].axis));
  Vec3 origin = mix(model[a].origin, model[b].origin, 0.5);
  const Vec3 slide = cross(axis, model[a].axis);
  origin += dot(mix(model[c].origin, model[d].origin, 0.5) - origin, model[c].axis) / dot(slide, model[c].axis) * slide;
  const int line = design.add_auxiliary({ElementType::line, origin, axis});
  design.define(line, perpendicular(model, line, a) + perpendicular(model, line, c) +
                          equal(offset_of(line, a), offset_of(line, b)) +
                          equal(offset_of(line, c), offset_of(line, d)));
  return line;
}

/// Finds the floor of walls about an axis, and from it the entry and the depth.
Found with_depth(const RelationGraph& graph, DesignFeature feature, int floor = kNone) {
  Design& design = graph.design();
  const Vec3 axis = design.model[feature.axis].axis;
  for (size_t i = 0; floor == kNone && i < graph[feature.nodes[0]].neighbours.size(); ++i) {
    const auto [other, kinds] = graph[feature.nodes[0]].neighbours[i];
    if ((kinds & kConcave) != 0 && is_plane(graph[other]) && norm(cross(graph.surface(other).axis, axis)) < kDegree)
      floor = other;
  }
  feature.through = floor == kNone;
  feature.two_way = floor == kNone;
  feature.sense = dot(floor != kNone ? graph.surface(floor).axis : kAskew, axis) > 0 ? -1 : 1;
  feature.entry = level_of_end(graph, feature, -1);
  feature.sizes["depth"] =
      depth_between(design, feature, feature.entry,
                    floor != kNone ? graph.face(floor) : level_of_end(graph, feature, 1), floor != kNone);
  if (floor != kNone && std::ranges::count(feature.nodes, floor) == 0) feature.nodes.push_back(floor);
  return {std::move(feature)};
}

Found hex_socket(const RelationGraph& graph, Nodes walls) {
  const solve::Model& model = graph.design().model;
  for (int i = 0; i < 3; ++i)
    if (!face_each_other(graph, walls[i], walls[i + 3]) ||
        std::abs(dot(graph.surface(walls[i]).axis, graph.surface(walls[i + 1]).axis) - 0.5) > kAlike ||
        std::abs(value_of(model, across(graph, walls[i], walls[i + 3])) /
                     value_of(model, across(graph, walls[0], walls[3])) -
                 1) > kAlike)
      return {};
  DesignFeature socket{FeatureType::hex_socket, {walls.begin(), walls.end()}};
  socket.lead = graph.face(walls[0]);
  socket.axis = add_centre_line(graph, {walls[0], walls[3], walls[1], walls[4]});
  socket.sizes["width"] = width_between(graph, walls[0], walls[3]);
  for (const int i : {1, 2, 5})
    socket.structure += equal(offset_of(socket.axis, socket.lead), offset_of(socket.axis, graph.face(walls[i])));
  return with_depth(graph, std::move(socket));
}

/// The roles are an end, a wall, the other end and the other wall.
Found round_ended_slot(const RelationGraph& graph, Nodes nodes) {
  if (!face_each_other(graph, nodes[1], nodes[3])) return {};
  Design& design = graph.design();
  const int a = graph.face(nodes[0]);
  const int b = graph.face(nodes[2]);
  DesignFeature slot{FeatureType::slot, {nodes.begin(), nodes.end()}};
  slot.lead = a;
  slot.axis = design.add_auxiliary(
      {ElementType::line, mix(design.model[a].origin, design.model[b].origin, 0.5), design.model[a].axis});
  const auto from = [&](int end) { return sum_of(measure(Quantity::axis_distance, slot.axis, end)); };
  design.define(slot.axis, solve::parallel(a, slot.axis) +
                               equal(sum_of(measure(Quantity::along, slot.axis, a, graph.face(nodes[1]))), 0) +
                               equal(from(a), from(b)));
  slot.sizes["width"] = radius_of(design, a, 2);
  slot.sizes["length"] = {{{{measure(Quantity::axis_distance, b, a), 2 * measure(Quantity::radius, a)}},
                           {a, b},
                           4 * design.faces[a].uncertainty.position}};
  return with_depth(graph, std::move(slot));
}

/// Gives a pocket with two pairs of walls its width, its length and its centre line.
bool measure_rectangle(const RelationGraph& graph, DesignFeature& pocket) {
  std::vector<std::array<int, 2>> pairs;
  for (const int a : pocket.nodes)
    for (const int b : pocket.nodes)
      if (a < b && face_each_other(graph, a, b)) pairs.push_back({a, b});
  if (pairs.size() != 2 || (graph.relations(pairs[0][0], pairs[1][0]) & kOrthogonal) == 0) return false;
  std::ranges::sort(pairs, {},
                    [&](const auto& pair) { return value_of(graph.design().model, across(graph, pair[0], pair[1])); });
  pocket.sizes["width"] = width_between(graph, pairs[0][0], pairs[0][1]);
  pocket.sizes["length"] = width_between(graph, pairs[1][0], pairs[1][1]);
  pocket.axis = add_centre_line(graph, {pairs[0][0], pairs[0][1], pairs[1][0], pairs[1][1]});
  return true;
}

Found pocket_on_floor(const RelationGraph& graph, Nodes nodes) {
  constexpr size_t kMostWalls = 64;
  constexpr double kLeastWidth = 2e-3;
  const int floor = nodes[0];
  DesignFeature pocket{FeatureType::pocket, {floor}};
  pocket.lead = pocket.axis = graph.face(floor);
  for (const int wall : graph[floor].rim) {
    // Behind a fillet stands the wall itself, and the fillet is a feature of its own.
    const bool is_fillet = (graph.relations(floor, wall) & kTangent) != 0;
    if (!is_fillet) pocket.nodes.push_back(wall);
    for (const auto& [other, kinds] : is_fillet ? graph[wall].neighbours : decltype(Node::neighbours){})
      if ((kinds & kTangent) != 0 &&
          (graph.relations(floor, other) & (is_plane(graph[other]) ? kOrthogonal : kParallel)) != 0 &&
          graph[other].type != ElementType::torus)
        pocket.nodes.push_back(other);
  }
  std::sort(pocket.nodes.begin() + 1, pocket.nodes.end());
  pocket.nodes.erase(std::unique(pocket.nodes.begin(), pocket.nodes.end()), pocket.nodes.end());
  if (pocket.nodes.size() < 2 || graph[floor].area < square(kLeastWidth * graph.design().model.size())) return {};
  if (pocket.nodes.size() <= kMostWalls) measure_rectangle(graph, pocket);
  return with_depth(graph, std::move(pocket), floor);
}

Found window(const RelationGraph& graph, Nodes walls) {
  DesignFeature pocket{FeatureType::pocket, {walls.begin(), walls.end()}};
  pocket.lead = graph.face(walls[0]);
  return measure_rectangle(graph, pocket) ? with_depth(graph, std::move(pocket)) : Found{};
}

/// The roles are the floor and the two walls.
Found open_slot(const RelationGraph& graph, Nodes nodes) {
  if (!face_each_other(graph, nodes[1], nodes[2])) return {};
  DesignFeature slot{FeatureType::slot, {nodes.begin(), nodes.end()}};
  Design& design = graph.design();
  slot.lead = graph.face(nodes[0]);
  const solve::Element floor = graph.surface(nodes[0]);
  const Vec3 aside = graph.surface(nodes[1]).axis;
  slot.run = normalized(cross(floor.axis, aside));
  const auto [start, end] = graph.extent(nodes[0], slot.run);
  const Vec3 between = mix(graph.surface(nodes[1]).origin, graph.surface(nodes[2]).origin, 0.5);
  const Vec3 middle = floor.origin + dot(between - floor.origin, aside) * aside +
                      ((start + end) / 2 - dot(floor.origin, slot.run)) * slot.run;
  slot.axis = design.add_auxiliary({ElementType::line, middle, floor.axis});
  design.define(slot.axis, solve::parallel(slot.lead, slot.axis) + equal(offset_of(slot.axis, graph.face(nodes[1])),
                                                                         offset_of(slot.axis, graph.face(nodes[2]))));
  slot.sizes["width"] = width_between(graph, nodes[1], nodes[2]);
  return with_depth(graph, std::move(slot), nodes[0]);
}

Found boss(const RelationGraph& graph, Nodes nodes) {
  Design& design = graph.design();
  const int foot = nodes.back();
  DesignFeature post{FeatureType::boss, {nodes[0]}};
  post.lead = post.axis = graph.face(nodes[0]);
  post.sense = std::copysign(1, dot(graph.surface(foot).axis, graph.surface(nodes[0]).axis));
  post.entry = graph.face(foot);
  // Its top lies beyond a chamfer or a fillet, which are features of their own.
  DesignFeature whole = post;
  for (const auto& [other, kinds] : graph[nodes[0]].neighbours)
    if ((kinds & kConcave) == 0 && (graph.relations(nodes[0], other) & kConcentric) != 0 && !graph[other].hollow)
      whole.nodes.push_back(other);
  const int top = level_of_end(graph, whole, 1);
  // A shaft between two shoulders is a groove.
  if (top < design.face_count() && dot(design.model[top].axis, post.direction(design.model)) < 0) return {};
  post.sizes["diameter"] = radius_of(design, post.lead, 2);
  post.sizes["height"] = depth_between(design, post, post.entry, top);
  post.top = top < design.face_count() ? top : kNone;
  post.sizes["height"].settable = post.top != kNone;
  return {std::move(post)};
}

/// With all that runs on from it at the same radius.
Found fillet(const RelationGraph& graph, Nodes nodes) {
  Design& design = graph.design();
  DesignFeature blend{FeatureType::fillet, {nodes[0]}};
  blend.lead = graph.face(nodes[0]);
  const auto goes_on = [&](int node) {
    return (is_blend(graph[node]) || graph[node].type == ElementType::sphere) &&
           design.leader(Bond::radius, graph.face(node)) == design.leader(Bond::radius, blend.lead);
  };
  if (graph.surface(nodes[0]).radius > kLargestFillet * design.model.size() || goes_on(nodes[1]) || goes_on(nodes[2]))
    return {};
  for (size_t i = 0; i < blend.nodes.size(); ++i)
    for (const auto& [other, kinds] : graph[blend.nodes[i]].neighbours)
      if ((kinds & kTangent) != 0 && goes_on(other) && graph[other].hollow == graph[nodes[0]].hollow &&
          std::ranges::count(blend.nodes, other) == 0)
        blend.nodes.push_back(other);
  blend.sizes["radius"] = radius_of(design, blend.lead, 1);
  return {std::move(blend)};
}

/// The roles are the chamfer and the two faces whose edge it breaks. Its size is what it takes off the first.
Found chamfer(const RelationGraph& graph, Nodes nodes) {
  Design& design = graph.design();
  const solve::Element& bevel = graph.surface(nodes[0]);
  const Vec3 up = graph.surface(nodes[1]).axis;
  const bool is_flat = is_plane(graph[nodes[0]]);
  const double lean = is_flat ? angle_between(bevel.axis, up) : kPi / 2 - std::abs(bevel.half_angle);
  if (std::abs(lean - kPi / 4) > kPi / 4 - kLeastBevel ||
      graph[nodes[0]].area >= std::min(graph[nodes[1]].area, graph[nodes[2]].area) ||
      (is_flat && std::abs(lean + angle_between(bevel.axis, graph.surface(nodes[2]).axis) - kPi / 2) > kAlike))
    return {};
  DesignFeature edge{FeatureType::chamfer, {nodes[0]}};
  edge.lead = graph.face(nodes[0]);
  const DesignFace& own = design.faces[edge.lead];
  edge.sizes["width"] = {{{}, {edge.lead, graph.face(nodes[1]), graph.face(nodes[2])}, 2 * own.slack}, false};
  edge.sizes["angle"] = {{{}, {edge.lead}, design.model.arc(own.uncertainty.direction), true}, false};
  measure_chamfer(design.model, edge);
  return {std::move(edge)};
}

/// Each role beside the one before, and the last beside the first as well.
std::vector<Role> ring_of(int count, bool (*even)(const Node&), bool (*odd)(const Node&), std::uint8_t edge) {
  std::vector<Role> roles{{even}};
  for (int i = 1; i < count; ++i) roles.push_back({i % 2 == 0 ? even : odd, {{i - 1, edge}}});
  roles.back().ties.push_back({0, edge});
  return roles;
}

}  // namespace

std::vector<Rule> other_rules() {
  constexpr std::uint8_t kSharp = kConvex | kConcave;
  return {
      {ring_of(6, is_plane, is_plane, kConcave), hex_socket},
      {ring_of(4, is_corner, is_plane, kTangent), round_ended_slot},
      {{{is_floor}}, pocket_on_floor},
      {ring_of(4, is_plane, is_plane, kConcave | kOrthogonal), window},
      {ring_of(8, is_plane, is_corner, kTangent), window},
      {{{is_plane},
        {is_plane, {{0, kConcave | kOrthogonal}}},
        {is_plane, {{0, kConcave | kOrthogonal}, {1, kParallel}}}},
       open_slot},
      {{{is_post}, {is_plane, {{0, kConcave | kParallel}}}}, boss},
      {{{is_post},
        {[](const Node& n) { return n.type == ElementType::torus && n.hollow; }, {{0, kConcentric | kTangent}}},
        {is_plane, {{1, kTangent}}}},
       boss},
      {{{is_blend}, {is_any, {{0, kTangent}}}, {is_any, {{0, kTangent}}}}, fillet},
      {{{is_plane}, {is_plane, {{0, kConvex}}}, {is_plane, {{0, kConvex}, {1, kOrthogonal}}}}, chamfer},
      {{{is_cone}, {is_plane, {{0, kSharp | kParallel}}}, {is_cylinder, {{0, kConcentric | kSharp}}}}, chamfer},
  };
}

}  // namespace trueup::intent
