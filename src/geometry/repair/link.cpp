#include "geometry/repair/link.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "geometry/runs.hpp"

namespace trueup::repair {
namespace {

/// Radians. Bounds on the doubt in a triangle's angle about an edge: that of arithmetic, and that of a sliver.
constexpr double kLeastAngleDoubt = 1e-9;
constexpr double kMostAngleDoubt = 1e-2;

/// A triangle as seen along one of its edges.
struct Wing {
  double angle = 0;
  int half_edge = kNone;
  bool opens = false;  ///< The material lies toward greater angles.
};

std::vector<Wing> wings_by_angle(const Draft& draft, const std::vector<int>& half_edges, double rounding) {
  const int start = draft.from(half_edges[0]);
  const Vec3 axis = normalized(draft.edge_vector(half_edges[0]));
  const Vec3 u = normalized(cross(axis, std::abs(axis.x) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
  const Vec3 v = cross(axis, u);
  std::vector<Wing> wings;
  for (const int h : half_edges) {
    const Vec3 offset = draft.vertices[draft.apex(h)] - draft.vertices[start];
    const Vec2 apex{dot(offset, u), dot(offset, v)};
    const bool opens = draft.from(h) != start;
    // Of two triangles that coincide, the one that closes its body must come first.
    const double doubt = norm(apex) > 0 ? std::clamp(2 * rounding / norm(apex), kLeastAngleDoubt, kMostAngleDoubt) : 0;
    const double angle = std::atan2(apex.y, apex.x) + (opens ? doubt : -doubt);
    wings.push_back({std::remainder(angle, 2 * std::numbers::pi), h, opens});
  }
  std::ranges::sort(wings, {}, [](const Wing& wing) { return std::tie(wing.angle, wing.half_edge); });
  return wings;
}

/// Matches the wings like brackets on a ring. What is left faces one way, and is paired with its neighbour.
void pair_wings(Draft& draft, const std::vector<Wing>& wings) {
  const auto unpaired = [&](const Wing& wing) { return draft.twins[wing.half_edge] == kNone; };
  std::vector<int> open;
  for (int lap = 0; lap < 2; ++lap) {
    for (const Wing& wing : wings) {
      if (wing.opens && lap == 0) open.push_back(wing.half_edge);
      if (wing.opens || open.empty() || !unpaired(wing)) continue;
      draft.link(open.back(), wing.half_edge);
      open.pop_back();
    }
  }
  int waiting = kNone;
  for (const Wing& wing : wings) {
    if (!unpaired(wing)) continue;
    if (waiting != kNone) draft.link(waiting, wing.half_edge);
    waiting = waiting == kNone ? wing.half_edge : kNone;
  }
}

/// Wedges of material can be told from wedges of air only if the mesh as a whole faces outward.
bool turn_outward(Draft& draft) {
  const std::vector<double> volumes = map_runs(draft.triangle_count(), [&](const Run& run) {
    double volume = 0;
    for (int t = run.begin; t < run.end; ++t) volume += draft.cone_volume(t, draft.vertices[0]);
    return volume;
  });
  if (std::reduce(volumes.begin(), volumes.end()) >= 0) return false;
  for (int t = 0; t < draft.triangle_count(); ++t) draft.reverse(t);
  return true;
}

/// By shell: the share of its unlinked half-edges that no other triangle meets. It is high for a loose flap.
std::vector<double> looseness(const Draft& draft, const EdgeTable& edges) {
  std::vector<double> free(draft.shells.size(), 0);
  std::vector<int> unlinked(draft.shells.size(), 0);
  for (const int h : edges.borders()) ++free[draft.shell_of[h / 3]];
  for (const int h : select_indices(draft.half_edge_count(), [&](int i) { return draft.twins[i] == kNone; }))
    ++unlinked[draft.shell_of[h / 3]];
  for (size_t shell = 0; shell < free.size(); ++shell) free[shell] /= std::max(1, unlinked[shell]);
  return free;
}

void link_crowded_edges(Draft& draft, const EdgeTable& edges, double rounding) {
  const std::vector<double> loose = looseness(draft, edges);
  for (const int edge : select_indices(edges.size(), [&](int e) { return edges[e].size() > 2; })) {
    std::vector<int> half_edges(edges[edge].begin(), edges[edge].end());
    if (half_edges.size() % 2 == 1) {
      const auto flap = std::ranges::max_element(half_edges, {}, [&](int h) { return loose[draft.shell_of[h / 3]]; });
      if (loose[draft.shell_of[*flap / 3]] > 0) half_edges.erase(flap);
    }
    pair_wings(draft, wings_by_angle(draft, half_edges, rounding));
  }
}

/// Floods the shell of `members[0]`, and notes in `turned` which triangles disagree with that one. Edges at which two
/// disagree are crossed last, or a single one would turn over all that lies beyond it.
void flood_shell(Draft& draft, std::vector<int>& members, std::vector<bool>& turned) {
  const int shell = static_cast<int>(draft.shells.size());
  bool closed = true;
  const auto cross_at = [&](int h) {
    const int twin = draft.twins[h];
    if (twin == kNone) {
      closed = false;
      return;
    }
    const bool turn = turned[h / 3] != (draft.from(h) == draft.from(twin));
    if (draft.shell_of[twin / 3] == kNone) {
      draft.shell_of[twin / 3] = shell;
      turned[twin / 3] = turn;
      members.push_back(twin / 3);
    } else if (turned[twin / 3] != turn) {
      draft.twins[h] = draft.twins[twin] = kNone;
      closed = false;
    }
  };
  draft.shell_of[members[0]] = shell;
  std::vector<int> put_off;
  for (size_t i = 0, crossed = 0; i < members.size(); ++i) {
    for (int h = 3 * members[i], end = h + 3; h < end; ++h) {
      if (draft.twins[h] != kNone && draft.from(h) == draft.from(draft.twins[h])) {
        put_off.push_back(h);
      } else {
        cross_at(h);
      }
    }
    while (i + 1 == members.size() && crossed < put_off.size()) cross_at(put_off[crossed++]);
  }
  draft.shells.push_back({.closed = closed});
}

bool is_oriented(const Draft& draft) {
  return select_indices(draft.half_edge_count(),
                        [&](int h) { return draft.twins[h] > h && draft.from(h) == draft.from(draft.twins[h]); })
      .empty();
}

void number_shells(Draft& draft) {
  draft.shell_of = find_components(draft.triangle_count(), [&](int t, const auto& visit) {
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (draft.twins[h] > h) visit(draft.across(h));
  });
  const std::vector<int> firsts = select_indices(draft.triangle_count(), [&](int t) { return draft.shell_of[t] == t; });
  draft.shells.assign(firsts.size(), {.closed = true});
  parallel_each(draft.triangle_count(), [&](int t) {
    draft.shell_of[t] = static_cast<int>(std::ranges::lower_bound(firsts, draft.shell_of[t]) - firsts.begin());
  });
  for (const int h : select_indices(draft.half_edge_count(), [&](int i) { return draft.twins[i] == kNone; }))
    draft.shells[draft.shell_of[h / 3]].closed = false;
}

/// It looks both ways at once, which takes few steps even in a wide fan that is numbered in order.
bool is_first_of_fan(const Draft& draft, int h) {
  for (int left = h, right = h; left != kNone || right != kNone;) {
    if (left != kNone) left = draft.next_spoke(left);
    if (right != kNone) right = draft.twins[right] == kNone ? kNone : Draft::next(draft.twins[right]);
    if ((left != kNone && left <= h) || (right != kNone && right < h)) return left == h;
  }
  return true;
}

}  // namespace

bool orient_shells(Draft& draft) {
  draft.shells.clear();
  if (is_oriented(draft)) {
    number_shells(draft);
    return false;
  }
  draft.shell_of.assign(draft.triangles.size(), kNone);
  std::vector<bool> turned(draft.triangles.size(), false);
  std::vector<int> members;
  for (int seed = 0; seed < draft.triangle_count(); ++seed) {
    if (draft.shell_of[seed] != kNone) continue;
    members.assign(1, seed);
    flood_shell(draft, members, turned);
    if (std::ranges::none_of(members, [&](int t) { return static_cast<bool>(turned[t]); })) continue;
    double balance = 0;
    for (const int t : members) balance += (turned[t] ? -1 : 1) * norm(draft.area_vector(t));
    for (const int t : members) {
      if (turned[t] == (balance >= 0)) draft.reverse(t);
    }
  }
  return true;
}

void link_triangles(Draft& draft, const EdgeTable& edges, double rounding) {
  draft.twins.assign(draft.half_edge_count(), kNone);
  const bool crowded = !select_indices(edges.size(), [&](int edge) {
                          if (edges[edge].size() == 2) draft.link(edges[edge][0], edges[edge][1]);
                          return edges[edge].size() > 2;
                        }).empty();
  const bool reoriented = orient_shells(draft);
  if (!crowded) return;
  // Turning a triangle over gives its half-edges other numbers.
  if (turn_outward(draft) || reoriented) {
    link_crowded_edges(draft, EdgeTable(draft), rounding);
  } else {
    link_crowded_edges(draft, edges, rounding);
  }
  orient_shells(draft);
}

std::vector<int> split_fans(Draft& draft) {
  const std::vector<int> firsts =
      select_indices(draft.half_edge_count(), [&](int h) { return is_first_of_fan(draft, h); });
  std::vector<Vec3> vertices(firsts.size());
  std::vector<int> was(firsts.size());
  for_each_run(static_cast<int>(firsts.size()), [&](const Run& run) {
    std::vector<int> spokes;
    for (int vertex = run.begin; vertex < run.end; ++vertex) {
      was[vertex] = draft.from(firsts[vertex]);
      vertices[vertex] = draft.vertices[was[vertex]];
      draft.fan(firsts[vertex], spokes);
      for (const int spoke : spokes) draft.triangles[spoke / 3][spoke % 3] = vertex;
    }
  });
  draft.vertices = std::move(vertices);
  return was;
}

}  // namespace trueup::repair
