#include "scan/sharpen/collapsible.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "geometry/vector_tools.hpp"
#include "geometry/vertex_shares.hpp"

namespace trueup::scan {

Collapsible::Collapsible(SurfaceMesh mesh, std::vector<int> labels)
    : mesh_(std::move(mesh)), labels_(std::move(labels)), first_cap_(mesh_.vertex_count()) {
  cap_openings();
  end_of_caps_ = mesh_.vertex_count();
  leaving_.resize(mesh_.vertices.size());
  visit_by_vertex_shares(mesh_, [&](int t, const Run& own) {
    for (int k = 0; k < 3; ++k)
      if (const int v = mesh_.triangles[t][k]; own.holds(v)) leaving_[v] = 3 * t + k;
  });
  into_.resize(mesh_.vertices.size());
  std::iota(into_.begin(), into_.end(), 0);
}

void Collapsible::cap_openings() {
  std::map<int, int> leaving;
  for (const int h : select_indices(count_of(mesh_.twins), [&](int i) { return mesh_.twins[i] == kNone; }))
    leaving[mesh_.from(h)] = h;
  while (!leaving.empty()) {
    const int first = count_of(mesh_.twins);
    for (auto at = leaving.begin(); at != leaving.end();) {
      const int h = at->second;
      const int own = count_of(mesh_.twins);
      mesh_.triangles.push_back({mesh_.to(h), mesh_.from(h), mesh_.vertex_count()});
      mesh_.twins.insert(mesh_.twins.end(), {h, own - 1, own + 4});
      mesh_.twins[h] = own;
      labels_.push_back(kNone);
      leaving.erase(at);
      at = leaving.find(mesh_.to(h));
    }
    mesh_.twins[first + 1] = count_of(mesh_.twins) - 1;
    mesh_.twins.back() = first + 1;
    mesh_.vertices.emplace_back();
  }
  mesh_.shell_of.resize(mesh_.triangles.size());
}

bool Collapsible::can_collapse(int half_edge, const std::vector<int>& around) const {
  const int left = apex(half_edge);
  const int right = apex(mesh_.twins[half_edge]);
  size_t degree = 0;
  const int first = mesh_.twins[half_edge];
  for (int h = mesh_.next_spoke(first); h != first; h = mesh_.next_spoke(h)) {
    ++degree;
    if (mesh_.to(h) == mesh_.from(half_edge)) return false;
    if (const int other = mesh_.to(h);
        other != left && other != right && std::ranges::any_of(around, [&](int own) { return mesh_.to(own) == other; }))
      return false;
  }
  return left != right && degree + around.size() > 5;
}

void Collapsible::collapse(int half_edge, const std::vector<int>& around) {
  const int end = mesh_.to(half_edge);
  into_[mesh_.from(half_edge)] = end;
  for (const int h : around) mesh_.triangles[h / 3][h % 3] = end;
  for (const int h : {half_edge, mesh_.twins[half_edge]}) {
    const int inward = mesh_.twins[SurfaceMesh::next(h)];
    const int outward = mesh_.next_spoke(h);
    mesh_.twins[inward] = outward;
    mesh_.twins[outward] = inward;
    leaving_[apex(h)] = inward;
    leaving_[end] = outward;
    labels_[h / 3] = kNone;
  }
}

int Collapsible::split(int half_edge) {
  const int middle = mesh_.vertex_count();
  mesh_.vertices.push_back(mix(mesh_.vertices[mesh_.from(half_edge)], mesh_.vertices[mesh_.to(half_edge)], 0.5));
  into_.push_back(middle);
  const int twin = mesh_.twins[half_edge];
  const int first = count_of(mesh_.twins);
  leaving_.push_back(first);
  mesh_.twins.resize(first + 6);
  for (const int h : {half_edge, twin}) {
    const int added = 3 * mesh_.triangle_count();
    const int onward = SurfaceMesh::next(h);
    leaving_[mesh_.to(h)] = added + 1;
    mesh_.triangles.push_back({middle, mesh_.to(h), apex(h)});
    mesh_.triangles[h / 3][onward % 3] = middle;
    mesh_.shell_of.push_back(mesh_.shell_of[h / 3]);
    labels_.push_back(label(h));
    link(added + 1, mesh_.twins[onward]);
    link(added + 2, onward);
  }
  link(half_edge, first + 3);
  link(twin, first);
  return middle;
}

bool Collapsible::flip(int half_edge) {
  const int twin = mesh_.twins[half_edge];
  const std::array apexes{apex(half_edge), apex(twin)};
  if (apexes[0] == apexes[1]) return false;
  int spoke = leaving_[apexes[0]];
  do {
    if (mesh_.to(spoke) == apexes[1]) return false;
    spoke = mesh_.next_spoke(spoke);
  } while (spoke != leaving_[apexes[0]]);
  const int after = SurfaceMesh::next(half_edge);
  const int twins_after = SurfaceMesh::next(twin);
  const std::array beyond{mesh_.twins[after], mesh_.twins[twins_after]};
  mesh_.triangles[after / 3][after % 3] = apexes[1];
  mesh_.triangles[twins_after / 3][twins_after % 3] = apexes[0];
  link(half_edge, beyond[1]);
  link(twin, beyond[0]);
  link(after, twins_after);
  for (const int h : {half_edge, twin}) leaving_[mesh_.from(h)] = h;
  return true;
}

Collapsible::Result Collapsible::finish() const {
  Result result{.vertex_of = std::vector<int>(mesh_.vertices.size(), kNone)};
  SurfaceMesh& kept = result.mesh;
  kept.shells = mesh_.shells;
  std::vector<int> numbers(mesh_.triangles.size(), kNone);
  const std::vector<int> left = select_indices(mesh_.triangle_count(), [&](int t) { return labels_[t] != kNone; });
  for (const int t : left) {
    numbers[t] = kept.triangle_count();
    for (int& v : kept.triangles.emplace_back(mesh_.triangles[t])) {
      if (result.vertex_of[v] == kNone) {
        result.vertex_of[v] = kept.vertex_count();
        kept.vertices.push_back(mesh_.vertices[v]);
      }
      v = result.vertex_of[v];
    }
    kept.shell_of.push_back(mesh_.shell_of[t]);
    result.labels.push_back(labels_[t]);
  }
  kept.twins.resize(3 * left.size());
  parallel_each(count_of(kept.twins), [&](int h) {
    const int twin = mesh_.twins[3 * left[h / 3] + h % 3];
    kept.twins[h] = numbers[twin / 3] == kNone ? kNone : 3 * numbers[twin / 3] + twin % 3;
  });
  parallel_each(first_cap_, [&](int v) {
    int last = v;
    while (is_gone(last)) last = into_[last];
    if (last != v) result.vertex_of[v] = result.vertex_of[last];
  });
  result.vertex_of.resize(first_cap_);
  return result;
}

}  // namespace trueup::scan
