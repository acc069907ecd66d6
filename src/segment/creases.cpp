#include "segment/creases.hpp"

#include <deque>
#include <map>
#include <queue>
#include <set>

#include "geometry/disjoint_sets.hpp"
#include "geometry/vector_tools.hpp"
#include "part/support.hpp"

namespace trueup {
namespace {

/// A border that turns back by more has come to the end of a slit.
constexpr double kSlitTurn = 150 * kDegree;
/// A way along a crease of this angle counts as half its length.
constexpr double kLeadingCrease = 3 * kDegree;
/// Fewer triangles are no face of their own.
constexpr size_t kFewestTriangles = 8;

class Cutter {
 public:
  Cutter(const SurfaceMesh& mesh, const Tolerances& tolerances, const std::vector<int>& patch_of,
         const std::vector<int>& triangles)
      : mesh_(mesh), tolerances_(tolerances), patch_of_(patch_of), triangles_(triangles) {
    double area = 0;
    double border = 0;
    for (const int t : triangles) {
      area += norm(mesh.area_vector(t));
      for (int h = 3 * t; h < 3 * t + 3; ++h) {
        leaving_[mesh.from(h)].push_back(h);
        if (is_inner(h)) continue;
        border_from_[mesh.from(h)] = h;
        border += length_of(h);
      }
    }
    half_width_ = border > 0 ? area / border : std::sqrt(area);
  }

  /// By triangle, the place of the first one in its piece.
  std::vector<int> run() {
    const std::vector<std::vector<int>> creases = find_creases();
    for (const std::vector<int>& crease : creases) cuts_.insert(crease.begin(), crease.end());
    for (const std::vector<int>& crease : creases) lead_on(crease);
    for (const auto& [vertex, h] : border_from_) lead_on_from_slit(h);
    std::vector<int> pieces = find_pieces();
    for (const std::vector<int>& crease : creases) {
      const int h = std::ranges::max(crease, {}, [&](int one) { return length_of(one); });
      if (pieces[place_of(h / 3)] != pieces[place_of(mesh_.across(h))]) continue;
      halve_between(h / 3, mesh_.across(h));
      pieces = find_pieces();
    }
    return pieces;
  }

 private:
  bool is_inner(int h) const { return mesh_.twins[h] != kNone && patch_of_[mesh_.across(h)] == patch_of_[h / 3]; }
  bool is_open(int h) const { return is_inner(h) && !cuts_.contains(h); }
  int place_of(int t) const { return static_cast<int>(std::ranges::lower_bound(triangles_, t) - triangles_.begin()); }
  Vec3 vector_of(int h) const { return mesh_.vertices[mesh_.to(h)] - mesh_.vertices[mesh_.from(h)]; }
  double length_of(int h) const { return norm(vector_of(h)); }
  int beyond(int h) const { return mesh_.twins[h] == kNone ? kNone : patch_of_[mesh_.across(h)]; }
  void cut(int h) { cuts_.insert({h, mesh_.twins[h]}); }

  /// A sliver may face anywhere, so it shows none.
  double crease_at(int h) const {
    const auto is_sliver = [&](int t) {
      return 2 * norm(mesh_.area_vector(t)) <
             tolerances_.loose * std::max({length_of(3 * t), length_of(3 * t + 1), length_of(3 * t + 2)});
    };
    if (is_sliver(h / 3) || is_sliver(mesh_.across(h))) return 0;
    return angle_between(mesh_.area_vector(h / 3), mesh_.area_vector(mesh_.across(h)));
  }

  /// The half-edges of each run of sharp edges that is long beside the patch's width.
  std::vector<std::vector<int>> find_creases() const {
    std::set<int> sharp;
    for (const int t : triangles_)
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (is_inner(h) && crease_at(h) > tolerances_.widest_step) sharp.insert(h);
    std::vector<std::vector<int>> creases;
    while (!sharp.empty()) {
      std::vector<int> crease{sharp.extract(sharp.begin()).value()};
      double both_sides = 0;
      for (size_t i = 0; i < crease.size(); ++i) {
        both_sides += length_of(crease[i]);
        for (const int h : leaving_.at(mesh_.to(crease[i])))
          if (sharp.erase(h) > 0) crease.push_back(h);
      }
      if (both_sides > 2 * half_width_) creases.push_back(std::move(crease));
    }
    return creases;
  }

  bool is_on_cut(int vertex) const {
    return !std::ranges::all_of(leaving_.at(vertex), [&](int h) { return is_open(h); });
  }

  /// Cuts from a vertex to the nearest border or cut, round those that are `behind`.
  void cut_from(int start, std::set<int> behind) {
    std::map<int, int> arrived_by;
    std::priority_queue<std::pair<double, int>> queue;
    const auto leave = [&](int vertex, double nearness) {
      for (const int h : leaving_.at(vertex))
        if (is_open(h)) queue.emplace(nearness - length_of(h) / (1 + square(crease_at(h) / kLeadingCrease)), h);
    };
    behind.insert(start);
    for (leave(start, 0); !queue.empty();) {
      const auto [nearness, h] = queue.top();
      queue.pop();
      const int vertex = mesh_.to(h);
      if (!behind.insert(vertex).second) continue;
      arrived_by[vertex] = h;
      if (is_on_cut(vertex)) {
        for (int v = vertex; v != start; v = mesh_.from(arrived_by[v])) cut(arrived_by[v]);
        return;
      }
      leave(vertex, nearness);
    }
  }

  /// A crease that fades goes on as a gentle one.
  void lead_on(const std::vector<int>& crease) {
    std::set<int> vertices;
    for (const int h : crease) vertices.insert(mesh_.from(h));
    for (const int vertex : vertices)
      if (std::ranges::count_if(leaving_.at(vertex), [&](int h) { return !is_open(h); }) == 1 &&
          !border_from_.contains(vertex))
        cut_from(vertex, vertices);
  }

  /// At the end of a slit the patch lies all round, and on both sides of one neighbour.
  void lead_on_from_slit(int in) {
    const int tip = mesh_.to(in);
    const int out = border_from_.at(tip);
    if (beyond(in) != beyond(out) || angle_between(vector_of(in), vector_of(out)) < kSlitTurn) return;
    double around = 0;
    for (const int h : leaving_.at(tip))
      around += angle_between(vector_of(h), -1 * vector_of(SurfaceMesh::previous(h)));
    if (around < kPi) return;
    std::set<int> sides;
    for (const auto& [vertex, h] : border_from_)
      if (beyond(h) == beyond(in)) sides.insert({vertex, mesh_.to(h)});
    cut_from(tip, std::move(sides));
  }

  /// A wall that runs round to a crease with itself, as a letter's does, needs a second cut.
  void halve_between(int one, int other) {
    std::map<int, int> sides;
    for (std::deque<std::pair<int, int>> queue{{one, 0}, {other, 1}}; !queue.empty(); queue.pop_front()) {
      const auto [t, side] = queue.front();
      if (!sides.emplace(t, side).second) continue;
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (is_open(h)) queue.emplace_back(mesh_.across(h), side);
    }
    for (const auto& [t, side] : sides)
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (is_open(h) && sides.at(mesh_.across(h)) != side) cut(h);
  }

  std::vector<int> find_pieces() const {
    DisjointSets pieces(triangles_.size());
    for (const int t : triangles_)
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (is_open(h)) pieces.join(place_of(t), place_of(mesh_.across(h)));
    return std::move(pieces).least_members();
  }

  const SurfaceMesh& mesh_;
  const Tolerances& tolerances_;
  const std::vector<int>& patch_of_;
  const std::vector<int>& triangles_;
  std::map<int, std::vector<int>> leaving_;  ///< By vertex: the patch's half-edges,
  std::map<int, int> border_from_;           ///< and one of its border's.
  std::set<int> cuts_;
  double half_width_ = 0;
};

}  // namespace

void part_at_creases(const SurfaceMesh& mesh, const Tolerances& tolerances, Segmentation& segmentation) {
  const std::vector<std::vector<int>> all = triangles_by_patch(segmentation);
  for (int patch = 0; patch < count_of(all); ++patch) {
    if (segmentation.patches[patch].kind != PatchKind::spline) continue;
    const std::vector<int> firsts = Cutter(mesh, tolerances, segmentation.patch_of, all[patch]).run();
    std::map<int, std::vector<int>> pieces;
    for (size_t i = 0; i < firsts.size(); ++i) pieces[firsts[i]].push_back(all[patch][i]);
    if (std::ranges::any_of(pieces, [](const auto& piece) { return piece.second.size() < kFewestTriangles; })) continue;
    pieces.erase(0);
    for (const auto& [first, triangles] : pieces) {
      for (const int t : triangles) segmentation.patch_of[t] = count_of(segmentation.patches);
      segmentation.patches.push_back(segmentation.patches[patch]);
    }
  }
}

}  // namespace trueup
