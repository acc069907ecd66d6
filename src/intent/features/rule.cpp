#include "intent/features/rule.hpp"

#include <numeric>

namespace trueup::intent {
namespace {

using solve::ElementType;
using solve::Quantity;

class Matcher {
 public:
  explicit Matcher(const RelationGraph& graph) : graph_(graph), taken_(graph.size()), order_(graph.size()) {
    // The narrowest bore of a stepped hole is the one that it is known by.
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, {}, [&](int node) { return graph.surface(node).radius; });
    const Design& design = graph.design();
    const auto is_threaded = [&](int face) { return std::ranges::count(design.threaded, design.faces[face].id) > 0; };
    for (const int node : order_) taken_[node] = std::ranges::all_of(graph[node].faces, is_threaded);
  }

  void apply(const Rule& rule) {
    for (const int node : order_)
      if (std::vector<int> nodes{node}; !taken_[node] && rule.roles[0].fits(graph_[node])) complete(rule, nodes);
  }

  std::vector<DesignFeature> found;

 private:
  bool suits(const Role& role, std::span<const int> nodes, int node) const {
    const auto holds = [&](const Role::Tie& tie) {
      const std::uint8_t there = graph_.relations(nodes[tie.role], node);
      const int edge = tie.relations & kNeighbours;
      return (edge == 0 || (there & edge) != 0) && (tie.relations & ~there & ~kNeighbours) == 0;
    };
    return role.fits(graph_[node]) && std::ranges::find(nodes, node) == nodes.end() &&
           std::ranges::all_of(role.ties, holds);
  }

  bool complete(const Rule& rule, std::vector<int>& nodes) {
    if (nodes.size() == rule.roles.size()) return accept(rule.measure(graph_, nodes));
    const Role& role = rule.roles[nodes.size()];
    const auto leads_on = [&](int node) {
      if (!suits(role, nodes, node)) return false;
      nodes.push_back(node);
      const bool done = complete(rule, nodes);
      nodes.pop_back();
      return done;
    };
    const int from = nodes[role.ties[0].role];
    if ((role.ties[0].relations & kConcentric) != 0) return std::ranges::any_of(graph_.concentric_with(from), leads_on);
    return std::ranges::any_of(graph_[from].neighbours, leads_on, &std::pair<int, std::uint8_t>::first);
  }

  bool accept(std::vector<DesignFeature> features) {
    // A wall of one pocket is not the floor of another.
    const auto is_taken = [&](int node) { return taken_[node]; };
    if (!features.empty() && 2 * std::ranges::count_if(features[0].nodes, is_taken) >= count_of(features[0].nodes))
      return false;
    for (DesignFeature& feature : features) std::erase_if(feature.nodes, is_taken);
    for (DesignFeature& feature : features) {
      for (const int node : feature.nodes) {
        taken_[node] = true;
        std::ranges::copy(graph_[node].faces, std::back_inserter(feature.faces));
      }
      found.push_back(std::move(feature));
    }
    return !features.empty();
  }

  const RelationGraph& graph_;
  std::vector<bool> taken_;
  std::vector<int> order_;
};

}  // namespace

std::vector<DesignFeature> find_features(const RelationGraph& graph, std::span<const Rule> rules) {
  Matcher matcher(graph);
  for (const Rule& rule : rules) matcher.apply(rule);
  return std::move(matcher.found);
}

DesignFeature::Dimension depth_between(const Design& design, const DesignFeature& feature, int from, int to,
                                       bool defining) {
  std::vector<int> faces;
  double uncertainty = 0;
  bool is_exact = true;
  for (const int level : {to, from}) {
    const int face = level < design.face_count() ? level : feature.lead;
    faces.push_back(face);
    uncertainty += level < design.face_count() ? design.faces[face].uncertainty.position : 2 * design.faces[face].slack;
    is_exact &= !design.model[level].fixed;
  }
  const int along = design.model[from].is(ElementType::plane) ? from : feature.axis;
  const double sense = std::copysign(1, dot(feature.direction(design.model), design.model[along].axis));
  return {{sum_of(sense * measure(Quantity::along, to, from, along)), faces, uncertainty}, defining && is_exact};
}

DesignFeature::Dimension radius_of(const Design& design, int face, double factor) {
  return {{sum_of(factor * measure(Quantity::radius, face)), {face}, factor * design.faces[face].uncertainty.radius}};
}

int level_of_end(const RelationGraph& graph, const DesignFeature& feature, double sense) {
  Design& design = graph.design();
  const Vec3 outward = sense * feature.direction(design.model);
  double end = -INFINITY;
  for (const int node : feature.nodes) end = std::max(end, graph.extent(node, outward).second);
  const double near = 2 * design.part.precision.loose;
  const Vec3 origin = design.model[feature.axis].origin;
  const Vec3 end_point = origin + (end - dot(origin, outward)) * outward;
  const auto is_level = [&](int node) {
    return graph[node].type == ElementType::plane && norm(cross(graph.surface(node).axis, outward)) < kDegree;
  };
  int best = kNone;
  const auto consider = [&](int node) {
    const solve::Element& plane = graph.surface(node);
    // The end is where the mesh has it, and regularities may have moved the plane since.
    const double moved = 4 * design.faces[graph.face(node)].slack;
    if (is_level(node) &&
        std::abs(dot(end_point - plane.origin, plane.axis)) <= std::max(near, design.has_tolerance() ? 0 : moved))
      best = best == kNone ? graph.face(node) : std::min(best, graph.face(node));
  };
  for (const int node : feature.nodes) {
    consider(node);
    if (is_level(node)) continue;
    for (const auto& link : graph[node].neighbours) consider(link.first);
  }
  return best != kNone ? best : design.add_auxiliary({.origin = end_point, .fixed = true});
}

}  // namespace trueup::intent
