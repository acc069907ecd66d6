#include "solve/freedom_graph.hpp"

#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "solve/equations.hpp"

namespace trueup::solve {
namespace {

using Feature = FreedomGraph::Feature;
constexpr int kFeatures = FreedomGraph::kFeatures;

Feature feature_of(const Element& element, int variable) {
  if (element.is(ElementType::quadric)) return Feature::sizes;
  const Motion motion = motions_of(element.type)[variable];
  return motion <= tilt_y ? Feature::direction : (motion <= shift_z ? Feature::position : Feature::sizes);
}

/// How many degrees of freedom the features must keep because moving them as one changes nothing: 6 in general, 5 for
/// two points, 3 for one point or for directions alone. It is the rank of the rigid motions on them.
int rigid_freedom(const Model& model, std::span<const int> nodes) {
  // Directions that are about to be made parallel count as one already. They may be 8 degrees apart.
  constexpr double kDistinct = 0.15;
  using Twist = std::array<double, 6>;
  std::vector<Twist> basis;
  const Vec3& centre = model[nodes[0] / kFeatures].origin;
  for (const int node : nodes) {
    const Element& element = model[node / kFeatures];
    if (element.fixed) return 0;
    const Variables variables(element, 1);
    std::array<Local, 6> moves{};
    for (int k = 0; k < 3; ++k) {
      const Vec3 unit{k == 0 ? 1.0 : 0, k == 1 ? 1.0 : 0, k == 2 ? 1.0 : 0};
      moves[k] = variables.gradient({.origin = unit});
      moves[3 + k] =
          variables.gradient({cross(unit, element.origin - centre) / model.size(), cross(unit, element.axis)});
    }
    for (int v = 0; v < variable_count(element) && basis.size() < moves.size(); ++v) {
      if (feature_of(element, v) != node % kFeatures || node % kFeatures == Feature::sizes) continue;
      Twist twist{};
      for (size_t k = 0; k < twist.size(); ++k) twist[k] = moves[k][v];
      for (const Twist& known : basis) {
        const double shared = std::inner_product(twist.begin(), twist.end(), known.begin(), 0.0);
        for (size_t k = 0; k < twist.size(); ++k) twist[k] -= shared * known[k];
      }
      const double length = std::sqrt(std::inner_product(twist.begin(), twist.end(), twist.begin(), 0.0));
      for (double& part : twist) part /= length;
      if (length > kDistinct) basis.push_back(twist);
    }
  }
  return count_of(basis);
}

}  // namespace

void FreedomGraph::grow(const Model& model) {
  for (int id = count_of(nodes_) / kFeatures; id < model.count(); ++id) {
    nodes_.resize(nodes_.size() + kFeatures);
    for (int v = 0; v < model.variables_of(id); ++v) ++nodes_[kFeatures * id + feature_of(model[id], v)].freedom;
  }
}

/// Of the other nodes with room, the last: the one that was added to what there was.
int FreedomGraph::direct_target(const Edge& edge) const {
  for (int i = count_of(edge.nodes) - 1; i >= 0; --i)
    if (const int node = edge.nodes[i]; node != edge.target && nodes_[node].freedom >= edge.takes) return node;
  return kNone;
}

void FreedomGraph::point(int edge, int node) {
  Edge& own = edges_[edge];
  if (own.target != kNone) {
    nodes_[own.target].freedom += own.takes;
    std::erase(nodes_[own.target].edges, edge);
  }
  own.target = node;
  if (node == kNone) return;
  nodes_[node].freedom -= own.takes;
  nodes_[node].edges.push_back(edge);
}

/// Searches breadth first, against the edges, for one that can point elsewhere, and moves up all on the way to it.
bool FreedomGraph::redistribute_for(int edge) {
  std::map<int, int> reached_from;  // by node: the edge that wants it
  std::vector<int> queue{edge};
  for (size_t next = 0; next < queue.size(); ++next)
    for (const int node : edges_[queue[next]].nodes) {
      if (!reached_from.try_emplace(node, queue[next]).second) continue;
      for (const int held : nodes_[node].edges) {
        if (next > 0 && nodes_[node].freedom + edges_[held].takes < edges_[queue[next]].takes) continue;
        int target = direct_target(edges_[held]);
        if (target == kNone || std::ranges::binary_search(edges_[edge].nodes, target) ||
            (reached_from.contains(target) && target != node)) {
          queue.push_back(held);
          continue;
        }
        for (int moving = held; moving != edge; moving = reached_from[target]) {
          const int left = edges_[moving].target;
          point(moving, std::exchange(target, left));
        }
        return true;
      }
    }
  return false;
}

std::vector<int> FreedomGraph::sub_graph(int edge) const {
  const int start = edges_[edge].target;
  std::vector<int> nodes = edges_[edge].nodes;
  std::set<int> seen(nodes.begin(), nodes.end());
  for (size_t next = 0; next < nodes.size(); ++next)
    for (size_t i = 0; nodes[next] != start && i < nodes_[nodes[next]].edges.size(); ++i)
      for (const int node : edges_[nodes_[nodes[next]].edges[i]].nodes)
        if (seen.insert(node).second) nodes.push_back(node);
  return {seen.begin(), seen.end()};
}

int FreedomGraph::freedom_behind(int edge) const {
  const std::vector<int> nodes = sub_graph(edge);
  int freedom = 0;
  for (const int node : nodes) freedom += nodes_[node].freedom;
  // The edge's own node is labelled as if the edges from outside were not there.
  const auto is_inside = [&](int node) { return std::ranges::binary_search(nodes, node); };
  for (const int other : nodes_[edges_[edge].target].edges)
    if (!std::ranges::all_of(edges_[other].nodes, is_inside)) freedom += edges_[other].takes;
  return freedom;
}

bool FreedomGraph::add(const Model& model, const Constraint& constraint) {
  grow(model);
  const size_t before = size();
  for (const Condition& condition : constraint) {
    Equations equations;
    linearise(model, {condition}, equations);
    if (equations.equalities.empty()) continue;
    Edge added{.takes = count_of(equations.equalities)};
    for (const Row& row : equations.equalities)
      for (const Term& term : row.terms) {
        const int id = model.element_of_variable(term.variable);
        added.nodes.push_back(kFeatures * id + feature_of(model[id], term.variable - model.first_variable(id)));
      }
    for (const int id : elements_in({condition}))
      if (model[id].fixed) added.nodes.push_back(kFeatures * id);
    sort_unique(added.nodes);
    const int edge = count_of(edges_);
    edges_.push_back(std::move(added));
    while (direct_target(edges_[edge]) == kNone && redistribute_for(edge)) {
    }
    point(edge, direct_target(edges_[edge]));
    if (edges_[edge].target == kNone || freedom_behind(edge) < rigid_freedom(model, sub_graph(edge))) {
      shrink_to(before);
      return false;
    }
  }
  return true;
}

void FreedomGraph::shrink_to(size_t edges) {
  for (; size() > edges; edges_.pop_back()) point(count_of(edges_) - 1, kNone);
}

}  // namespace trueup::solve
