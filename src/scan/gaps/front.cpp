#include "scan/gaps/front.hpp"

#include <map>

#include "geometry/runs.hpp"
#include "geometry/vector_tools.hpp"

namespace trueup::scan {

Front::Front(repair::Draft& draft)
    : draft_(draft), leaving_(draft.vertices.size(), kNone), arriving_(draft.vertices.size(), kNone) {
  draft_.origins.reserve(draft_.triangles.capacity());
  draft_.origins.resize(draft_.triangles.size());
  for (const int h : select_indices(draft_.half_edge_count(), [&](int i) { return draft_.twins[i] == kNone; })) open(h);
}

Vec3 Front::normal(int vertex) const {
  Vec3 sum;
  for (int h = leaving_[vertex]; h != kNone; h = draft_.next_spoke(h)) sum += draft_.area_vector(h / 3);
  return normalized(sum);
}

bool Front::are_joined(int open_vertex, int other) const {
  for (int h = leaving_[open_vertex]; h != kNone; h = draft_.next_spoke(h))
    if (draft_.to(h) == other) return true;
  return before(open_vertex) == other;
}

std::vector<Rim> Front::rims() const {
  std::vector<Rim> rims;
  std::vector<bool> seen(leaving_.size());
  for (int first = 0; first < count_of(leaving_); ++first) {
    if (!is_open(first) || seen[first]) continue;
    Rim& rim = rims.emplace_back();
    for (int v = first; !seen[v]; v = after(v)) {
      seen[v] = true;
      rim.push_back(v);
    }
  }
  return rims;
}

std::vector<Vec3> Front::points_of(const Rim& rim) const {
  std::vector<Vec3> points;
  points.reserve(rim.size());
  for (const int v : rim) points.push_back(at(v));
  return points;
}

Vec3 Front::area_vector(const Rim& rim) const {
  Vec3 sum;
  for (const int v : rim) sum += cross(at(after(v)) - at(rim[0]), at(v) - at(rim[0])) / 2;
  return sum;
}

bool Front::cut_ear(int vertex) {
  const int last = before(vertex);
  const int next = after(vertex);
  const bool closes = after(next) == last;
  if (last == next || (!closes && are_joined(last, next))) return false;
  const int h = add({next, vertex, last});
  draft_.link(h, leaving_[vertex]);
  draft_.link(h + 1, arriving_[vertex]);
  leaving_[vertex] = kNone;
  if (closes) {
    draft_.link(h + 2, leaving_[next]);
    leaving_[next] = leaving_[last] = kNone;
  } else {
    open(h + 2);
  }
  return true;
}

int Front::sprout(int vertex, const Vec3& tip) {
  const int added = draft_.vertex_count();
  draft_.vertices.push_back(tip);
  leaving_.push_back(kNone);
  arriving_.push_back(kNone);
  const int h = add({after(vertex), vertex, added});
  draft_.link(h, leaving_[vertex]);
  open(h + 1);
  open(h + 2);
  return added;
}

void Front::join(int one, int other) {
  const int first = add({after(one), one, after(other)});
  const int second = add({after(other), other, after(one)});
  draft_.link(first, leaving_[one]);
  draft_.link(second, leaving_[other]);
  draft_.link(first + 2, second + 2);
  open(first + 1);
  open(second + 1);
}

void Front::fill(const Rim& rim, std::span<const std::array<int, 3>> triangles, std::span<const Vec3> added) {
  draft_.vertices.insert(draft_.vertices.end(), added.begin(), added.end());
  leaving_.resize(draft_.vertices.size(), kNone);
  arriving_.resize(draft_.vertices.size(), kNone);
  // A chord may join the same two vertices as an edge of the rim.
  std::multimap<std::pair<int, int>, int> unpaired;
  for (const int v : rim) unpaired.emplace(std::pair(v, after(v)), leaving_[v]);
  for (const int v : rim) leaving_[v] = kNone;
  for (const auto& triangle : triangles)
    for (int h = add(triangle); h < draft_.half_edge_count(); ++h) {
      if (const auto twin = unpaired.extract({draft_.to(h), draft_.from(h)})) {
        draft_.link(h, twin.mapped());
      } else {
        unpaired.emplace(std::pair(draft_.from(h), draft_.to(h)), h);
      }
    }
}

int Front::add(const std::array<int, 3>& triangle) {
  draft_.add(triangle, {});
  draft_.twins.resize(draft_.half_edge_count(), kNone);
  return draft_.half_edge_count() - 3;
}

void Front::open(int half_edge) {
  leaving_[draft_.from(half_edge)] = half_edge;
  arriving_[draft_.to(half_edge)] = half_edge;
}

}  // namespace trueup::scan
