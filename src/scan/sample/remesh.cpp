#include "scan/sample/remesh.hpp"

#include <numeric>
#include <queue>

#include "geometry/runs.hpp"
#include "geometry/vector_tools.hpp"
#include "scan/sharpen/collapsible.hpp"

namespace trueup::scan {
namespace {

/// In spacings. Vertices that are kept the first apart, and no closer, stand for a square spacing each.
constexpr double kShortest = 0.63;
constexpr double kLongest = 1.5;
constexpr double kLongestAfterCollapse = 1.8;
/// The cosine of the widest turn that a collapse or a flip may give a triangle.
constexpr double kLeastAgreement = 0.5;

/// The longest edge goes first, which keeps the pieces of a sliver few.
void split_long_edges(Collapsible& collapsible, double longest) {
  const SurfaceMesh& mesh = collapsible.mesh();
  const auto length = [&](int h) { return norm(mesh.vertices[mesh.to(h)] - mesh.vertices[mesh.from(h)]); };
  const auto is_long = [&](int h) {
    return collapsible.label(h) != kNone && (h < mesh.twins[h] || collapsible.is_border(h)) && length(h) > longest;
  };
  std::priority_queue<std::pair<double, int>> queue;
  for (const int h : select_indices(count_of(mesh.twins), is_long)) queue.emplace(length(h), h);
  std::vector<int> around;
  while (!queue.empty()) {
    const auto [was, h] = queue.top();
    queue.pop();
    if (length(h) != was) continue;
    collapsible.spokes(collapsible.split(h), around);
    for (const int spoke : around)
      for (const int side : {spoke, SurfaceMesh::next(spoke)})
        for (const int way : {side, mesh.twins[side]})
          if (is_long(way)) queue.emplace(length(way), way);
  }
}

class Remesher {
 public:
  Remesher(Collapsible& collapsible, double spacing)
      : collapsible_(collapsible), mesh_(collapsible.mesh()), spacing_(spacing) {}

  /// Moves a vertex to its nearest neighbour if that is nearer than `shortest`, or else flips the edges at it. False,
  /// and nothing is done, unless all that this reads or changes lies within the run.
  bool visit(int v, double shortest, const Run& run) {
    collapsible_.spokes(v, around_);
    if (!std::ranges::all_of(around_, [&](int h) { return run.holds(mesh_.to(h)); })) return false;
    const bool on_rim = std::ranges::any_of(around_, [&](int h) { return collapsible_.label(h) == kNone; });
    options_.clear();
    for (const int h : around_)
      if (const Vec3 edge = at(mesh_.to(h)) - at(v);
          dot(edge, edge) < square(shortest) && (!on_rim || collapsible_.is_border(h)))
        options_.emplace_back(dot(edge, edge), h);
    std::ranges::sort(options_);
    for (const auto& [length, h] : options_)
      if (keeps_shape(h) && collapsible_.can_collapse(h, around_)) {
        collapsible_.collapse(h, around_);
        return true;
      }
    for (const int h : around_)
      if (mesh_.from(h) == v && should_flip(h)) collapsible_.flip(h);
    return true;
  }

 private:
  const Vec3& at(int vertex) const { return mesh_.vertices[vertex]; }

  static bool agree(const Vec3& a, const Vec3& b) {
    return dot(a, b) > 0 && square(dot(a, b)) > square(kLeastAgreement) * dot(a, a) * dot(b, b);
  }

  bool keeps_shape(int collapsed) const {
    const Vec3& own = at(mesh_.from(collapsed));
    const Vec3& end = at(mesh_.to(collapsed));
    Vec3 up;
    for (const int h : around_)
      if (collapsible_.label(h) != kNone) up += cross(at(mesh_.to(h)) - own, at(collapsible_.apex(h)) - own);
    return std::ranges::all_of(around_, [&](int h) {
      if (h == collapsed || collapsible_.apex(h) == mesh_.to(collapsed) || collapsible_.label(h) == kNone) return true;
      const Vec3 a = at(mesh_.to(h)) - end;
      const Vec3 before = at(mesh_.to(h)) - own;
      return dot(a, a) < std::max(square(kLongestAfterCollapse * spacing_), dot(before, before)) &&
             (agree(cross(a, at(collapsible_.apex(h)) - end), up) ||
              !agree(cross(before, at(collapsible_.apex(h)) - own), up));
    });
  }

  /// Delaunay's rule, unless it would cut across a crease.
  bool should_flip(int h) const {
    if (collapsible_.label(h) == kNone || collapsible_.is_border(h)) return false;
    const Vec3& a = at(mesh_.from(h));
    const Vec3& b = at(mesh_.to(h));
    const Vec3& c = at(collapsible_.apex(h));
    const Vec3& d = at(collapsible_.apex(mesh_.twins[h]));
    const double near = dot(a - c, b - c);
    const double far = dot(a - d, b - d);
    if (near >= 0 && far >= 0) return false;
    const Vec3 one = cross(a - c, b - c);
    const Vec3 other = cross(b - d, a - d);
    return near * norm(other) + far * norm(one) < 0 && agree(cross(d - a, c - a), one + other) &&
           agree(cross(c - b, d - b), one + other);
  }

  Collapsible& collapsible_;
  const SurfaceMesh& mesh_;
  double spacing_;
  std::vector<int> around_;
  std::vector<std::pair<double, int>> options_;
};

void even_out(Collapsible& collapsible, std::vector<int> left, double spacing) {
  for (const double share : {0.6, 0.9, 1.0, 1.0, 0.0}) {
    const double shortest = share * kShortest * spacing;
    const std::vector<int> between = gather_runs(count_of(left), [&](const Run& run, std::vector<int>& deferred) {
      Remesher remesher(collapsible, spacing);
      for (int k = run.begin; k < run.end; ++k)
        if (!remesher.visit(left[k], shortest, {0, left[run.begin], left[run.end - 1] + 1}))
          deferred.push_back(left[k]);
    });
    Remesher remesher(collapsible, spacing);
    for (const int v : between) remesher.visit(v, shortest, {0, 0, collapsible.mesh().vertex_count()});
    std::erase_if(left, [&](int v) { return collapsible.is_gone(v); });
  }
}

}  // namespace

Remeshed remesh(SurfaceMesh mesh, double spacing) {
  std::vector<int> vertices(mesh.vertices.size());
  std::iota(vertices.begin(), vertices.end(), 0);
  std::vector<int> labels(mesh.triangles.size());
  Collapsible collapsible(std::move(mesh), std::move(labels));
  const int first_added = collapsible.mesh().vertex_count();
  split_long_edges(collapsible, kLongest * spacing);
  for (int v = first_added; v < collapsible.mesh().vertex_count(); ++v) vertices.push_back(v);
  even_out(collapsible, std::move(vertices), spacing);
  Collapsible::Result result = collapsible.finish();
  return {std::move(result.mesh), std::move(result.vertex_of)};
}

}  // namespace trueup::scan
