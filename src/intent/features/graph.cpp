#include "intent/features/graph.hpp"

#include <set>
#include <utility>

namespace trueup::intent {
namespace {

using solve::ElementType;

double sweep_of(const Design& design, std::span<const int> faces) {
  const Frame frame = Frame::about(design.model[faces[0]].origin, design.model[faces[0]].axis);
  const auto azimuth = [&](const Vec3& point) { return std::atan2(frame.local(point).y, frame.local(point).x); };
  // An edge's half-edges say how far round it goes; the triangles of a scan are too many to ask.
  std::vector<std::pair<double, double>> arcs;
  const Part& part = design.part;
  for (const int face : faces)
    for (const Loop& loop : part.faces[design.faces[face].id].loops)
      for (const Coedge& coedge : loop)
        for (double to = azimuth(part.mesh.vertices[part.mesh.from(part.half_edges_of(coedge.edge)[0])]);
             const int h : part.half_edges_of(coedge.edge)) {
          const double from = std::exchange(to, azimuth(part.mesh.vertices[part.mesh.to(h)]));
          const double turn = std::remainder(to - from, kTurn);
          const double start = wrapped(from + std::min(turn, 0.0));
          arcs.emplace_back(start, start + std::abs(turn));
          if (start + std::abs(turn) > kTurn) arcs.emplace_back(0, start + std::abs(turn) - kTurn);
        }
  std::ranges::sort(arcs);
  double sweep = 0;
  double reached = 0;
  for (const auto& [start, end] : arcs) {
    sweep += std::max(0.0, std::min(end, kTurn) - std::max(start, reached));
    reached = std::max(reached, end);
  }
  return arcs.empty() ? kTurn : sweep;
}

}  // namespace

RelationGraph::RelationGraph(Design& design) : design_(design), node_of_(design.face_count(), kNone) {
  std::map<std::tuple<int, int, bool>, std::vector<int>> cylinders;
  for (int f = 0; f < design.face_count(); ++f) {
    if (!design.model[f].is(ElementType::cylinder)) add_node({f});
    if (design.model[f].is(ElementType::cylinder))
      cylinders[{design.leader(Bond::axis, f), design.leader(Bond::radius, f),
                 design.part.faces[design.faces[f].id].reversed}]
          .push_back(f);
  }
  for (auto& entry : cylinders)
    for (std::vector<int>& pieces : pieces_of_cylinders(std::move(entry.second))) add_node(std::move(pieces));
  link_nodes();
  axial_element_of_.resize(nodes_.size());
  for (int node = 0; node < size(); ++node)
    if (nodes_[node].type == ElementType::plane) find_rim(node);
  group_by_axis();
}

std::pair<double, double> RelationGraph::extent_of_face(int face, const Vec3& direction) const {
  std::pair<double, double> range{INFINITY, -INFINITY};
  const SurfaceMesh& mesh = design_.part.mesh;
  for (const int t : design_.part.triangles_of(design_.faces[face].id))
    for (const int v : mesh.triangles[t])
      range = {std::min(range.first, dot(mesh.vertices[v], direction)),
               std::max(range.second, dot(mesh.vertices[v], direction))};
  return range;
}

std::pair<double, double> RelationGraph::extent(int node, const Vec3& direction) const {
  std::pair<double, double> range{INFINITY, -INFINITY};
  for (const int face : nodes_[node].faces) {
    const auto [low, high] = extent_of_face(face, direction);
    range = {std::min(range.first, low), std::max(range.second, high)};
  }
  return range;
}

/// Whether a cylinder's end in this direction is more than an opening: a floor, a tip, a seat or a chamfer.
bool RelationGraph::ends_blind(int face, const Vec3& direction) const {
  const Part& part = design_.part;
  const auto [low, high] = extent_of_face(face, direction);
  for (const Loop& loop : part.faces[design_.faces[face].id].loops)
    for (const Coedge& coedge : loop) {
      const Edge& edge = part.edges[coedge.edge];
      if (edge.convexity != Convexity::convex && 2 * dot(part.corners[edge.from].position, direction) > low + high &&
          2 * dot(part.corners[edge.to].position, direction) > low + high)
        return true;
    }
  return false;
}

/// Pieces side by side are one. So are those in line, if they open into a gap that is no longer than they are.
std::vector<std::vector<int>> RelationGraph::pieces_of_cylinders(std::vector<int> faces) const {
  if (faces.size() == 1) return {std::move(faces)};
  const Vec3& axis = design_.model[faces[0]].axis;
  std::vector<std::pair<std::pair<double, double>, int>> by_height;
  by_height.reserve(faces.size());
  for (const int face : faces) by_height.emplace_back(extent_of_face(face, axis), face);
  std::ranges::sort(by_height);
  std::vector<std::vector<int>> all;
  std::pair<double, double> range;
  int top = kNone;
  for (const auto& [own, face] : by_height) {
    const double gap = own.first - range.second;
    const bool is_bore =
        design_.part.faces[design_.faces[face].id].reversed && sweep_of(design_, std::array{face}) > kMostlyRound;
    const bool joins = top != kNone && (gap < -design_.part.precision.loose ||
                                        (is_bore && gap <= range.second - range.first + own.second - own.first &&
                                         !ends_blind(top, axis) && !ends_blind(face, -axis)));
    if (!joins) {
      all.emplace_back();
      range = own;
    }
    all.back().push_back(face);
    top = own.second >= range.second ? face : top;
    range.second = std::max(range.second, own.second);
  }
  for (std::vector<int>& pieces : all) std::ranges::sort(pieces);
  return all;
}

void RelationGraph::add_node(std::vector<int> faces) {
  const solve::Element& surface = design_.model[faces[0]];
  Node node{.type = surface.type, .hollow = design_.part.faces[design_.faces[faces[0]].id].reversed};
  if (surface.is_axial()) node.sweep = sweep_of(design_, faces);
  for (const int face : faces) {
    node_of_[face] = size();
    node.area += design_.faces[face].area;
  }
  node.faces = std::move(faces);
  nodes_.push_back(std::move(node));
}

void RelationGraph::link_nodes() {
  std::set<std::pair<int, int>> touching;
  for (const Regularity& regularity : design_.regularities)
    if (regularity.type == RegularityType::tangent && regularity.links[0].holds())
      touching.emplace(regularity.links[0].faces[0], regularity.links[0].faces[1]);
  std::map<std::pair<int, int>, std::uint8_t> links;
  for (const Edge& edge : design_.part.edges) {
    const int a = design_.face_at(edge.left);
    const int b = design_.face_at(edge.right);
    if (a == kNone || b == kNone || node_of_[a] == node_of_[b]) continue;
    const bool is_tangent = edge.convexity == Convexity::tangent || touching.contains(std::minmax(a, b));
    const Relation kind = is_tangent ? kTangent : (edge.convexity == Convexity::convex ? kConvex : kConcave);
    links[{node_of_[a], node_of_[b]}] |= kind;
    links[{node_of_[b], node_of_[a]}] |= kind;
  }
  for (const auto& [pair, kinds] : links) nodes_[pair.first].neighbours.emplace_back(pair.second, kinds);
}

void RelationGraph::find_rim(int node) {
  const Part& part = design_.part;
  const FaceId id = design_.faces[face(node)].id;
  const std::vector<Loop>& loops = part.faces[id].loops;
  if (loops.empty()) return;
  const Loop& outer = *std::ranges::max_element(
      loops, {}, [&](const Loop& loop) { return part.area_within(loop, surface(node).axis); });
  Node& own = nodes_[node];
  own.sunken = true;
  for (const Coedge& coedge : outer) {
    const int other = design_.face_at(part.edges[coedge.edge].other_than(id));
    const std::uint8_t kinds = other != kNone
                                   ? relations(node, node_of_[other])
                                   : (part.edges[coedge.edge].convexity == Convexity::concave ? kConcave : 0);
    own.sunken &= (kinds & kConcave) != 0 || ((kinds & kTangent) != 0 && nodes_[node_of_[other]].hollow);
    if (other != kNone) own.rim.push_back(node_of_[other]);
  }
  sort_unique(own.rim);
}

/// The paper's Figure 11: a head that was drilled or measured a little off its bore's axis.
bool RelationGraph::are_one_bore(int a, int b) const {
  const auto is_wall = [&](int node) { return nodes_[node].hollow && nodes_[node].sweep > kMostlyRound; };
  const auto reach = [&](int node) { return surface(node).radius + std::abs(surface(node).major_radius); };
  return is_wall(a) && is_wall(b) &&
         design_.leader(Bond::direction, face(a)) == design_.leader(Bond::direction, face(b)) &&
         Axis{surface(a).origin, surface(a).axis}.distance(surface(b).origin) <=
             kInaccuracy * std::min(reach(a), reach(b));
}

void RelationGraph::group_by_axis() {
  DisjointSets axial_elements(nodes_.size());
  for (int node = 0; node < size(); ++node) {
    axial_elements.join(node, node_of_[design_.leader(Bond::axis, face(node))]);
    // The walls of a hole meet each other, or a seat that one of them rises from.
    for (const int wall : nodes_[node].sunken ? nodes_[node].rim : std::vector{node})
      for (size_t i = 0; nodes_[wall].sweep > kMostlyRound && i < nodes_[node].neighbours.size(); ++i)
        if (const int other = nodes_[node].neighbours[i].first; are_one_bore(wall, other))
          axial_elements.join(wall, other);
  }
  axial_element_of_ = std::move(axial_elements).least_members();
  for (int node = 0; node < size(); ++node)
    if (surface(node).is_axial()) by_axial_element_[axial_element_of_[node]].push_back(node);
}

std::uint8_t RelationGraph::relations(int a, int b) const {
  const auto& neighbours = nodes_[a].neighbours;
  const auto link = std::ranges::lower_bound(neighbours, b, {}, &std::pair<int, std::uint8_t>::first);
  std::uint8_t all = link != neighbours.end() && link->first == b ? link->second : 0;
  const solve::Element& one = surface(a);
  const solve::Element& other = surface(b);
  if (!one.has_direction() || !other.has_direction()) return all;
  const double uncertainty =
      design_.faces[face(a)].uncertainty.direction + design_.faces[face(b)].uncertainty.direction;
  if (design_.leader(Bond::direction, face(a)) == design_.leader(Bond::direction, face(b))) all |= kParallel;
  if (std::abs(dot(one.axis, other.axis)) <= uncertainty) all |= kOrthogonal;
  if (axial_element_of_[a] == axial_element_of_[b]) all |= kConcentric;
  return all;
}

const std::vector<int>& RelationGraph::concentric_with(int node) const {
  return by_axial_element_.at(axial_element_of_[node]);
}

}  // namespace trueup::intent
