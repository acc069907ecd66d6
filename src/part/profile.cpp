#include "part/profile.hpp"

#include <unordered_map>

#include "geometry/smooth_curve.hpp"

namespace trueup {
namespace {

constexpr size_t kFewestStations = 4;
/// With this share of the stations on two or more vertices, the mesh shows the motion by itself.
constexpr double kConfirmedShare = 0.7;
/// A profile turns by less from one link to the next.
constexpr double kSharpestTurn = 60 * kDegree;
/// Of the triangles' area: how far their normals may lean along the motion, as a sine.
constexpr double kMostLean = 0.25;
/// In tolerances. Edges between two free-form faces lie farthest off.
constexpr double kFarthestStation = 2;

/// A point of the profile.
struct Station {
  Vec2 point;
  Vec2 tangent;
  double along = 0;  ///< Roughly: chords of different lengths add up differently.
  int vertices = 1;
};

struct Layout {
  std::vector<Station> stations;
  double period = 0;  ///< If the profile is closed.
};

/// A closed profile starts at a corner, since a reader puts the seam at one.
int first_half_edge(const Part& part, const Face& face) {
  if (face.loops.empty()) return 3 * part.triangles_of(face)[0];
  const auto& [edge, forward] = face.loops[0][0];
  const std::vector<int>& chain = part.half_edges_of(edge);
  return forward ? chain.front() : part.mesh.twins[chain.back()];
}

/// Walks over the triangles, and adds up how far each vertex is along the profile.
std::optional<Layout> lay_out(const Part& part, const Face& face, const Motion& motion) {
  const SurfaceMesh& mesh = part.mesh;
  std::unordered_map<int, Vec2> tangents;
  double lean = 0;
  double area = 0;
  for (const int t : part.triangles_of(face)) {
    const Vec3 vector = mesh.area_vector(t);
    const Vec2 normal = motion.flattened(vector, motion.travel(mean_of<Vec3>(mesh.corners(t))));
    area += norm(vector);
    lean += std::sqrt(std::max(0.0, dot(vector, vector) - dot(normal, normal)));
    tangents[t] = {-normal.y, normal.x};
  }
  if (lean > kMostLean * area) return std::nullopt;

  Layout layout;
  std::unordered_map<int, int> station_of;
  const auto start = [&](int v, double along) {
    if (station_of.try_emplace(v, count_of(layout.stations)).second)
      layout.stations.push_back({motion.section(mesh.vertices[v]), {}, along});
  };
  std::vector<int> queue{first_half_edge(part, face)};
  std::unordered_map<int, bool> seen{{queue[0] / 3, true}};
  start(mesh.from(queue[0]), 0);
  for (size_t next = 0; next < queue.size(); ++next)
    for (int h = queue[next], k = 0; k < 3; h = SurfaceMesh::next(h), ++k) {
      Station& from = layout.stations[station_of.at(mesh.from(h))];
      from.tangent += tangents.at(h / 3);
      const Vec2 step = motion.section(mesh.vertices[mesh.to(h)]) - from.point;
      const double along = from.along + std::copysign(norm(step), dot(step, tangents.at(h / 3)));
      start(mesh.to(h), along);
      layout.period = std::max(layout.period, std::abs(layout.stations[station_of.at(mesh.to(h))].along - along));
      if (tangents.contains(mesh.across(h)) && seen.try_emplace(mesh.across(h), true).second)
        queue.push_back(mesh.twins[h]);
    }
  const auto [first, last] = std::ranges::minmax(layout.stations, {}, &Station::along);
  if (layout.period < (last.along - first.along) / 3) layout.period = 0;
  return layout;
}

/// Puts the stations in order, and makes one of those within `near` of each other.
std::vector<Station> in_order(Layout layout, double near) {
  std::vector<Station>& all = layout.stations;
  if (layout.period > 0)
    for (Station& station : all) station.along = wrapped(station.along, -near, layout.period);
  std::ranges::stable_sort(all, {}, &Station::along);
  std::vector<Station> kept;
  for (const Station& station : all) {
    auto place = kept.end();
    while (place != kept.begin() && dot(station.point - place[-1].point, place[-1].tangent + station.tangent) < 0 &&
           norm(station.point - place[-1].point) > near &&
           station.along - place[-1].along < norm(station.point - place[-1].point))
      --place;
    if (place != kept.begin() && norm(station.point - place[-1].point) <= near) {
      ++place[-1].vertices;
    } else if (layout.period > 0 && !kept.empty() && norm(station.point - kept[0].point) <= near) {
      ++kept[0].vertices;
    } else {
      kept.insert(place, station);
    }
  }
  return kept;
}

SplineCurve<Vec2> through(const std::vector<Vec2>& points) {
  std::vector<double> lengths{0};
  for (size_t i = 1; i < points.size(); ++i) lengths.push_back(lengths.back() + norm(points[i] - points[i - 1]));
  return interpolate<Vec2>(lengths, points);
}

/// A point near each end, from a curve that runs on past them, leaves no kink where they meet.
SplineCurve<Vec2> around(std::vector<Vec2> points) {
  constexpr int kOverlap = 3;
  constexpr double kNearEnd = 0.1;
  std::vector<Vec2> longer;
  for (int i = -kOverlap; i <= count_of(points) + kOverlap; ++i)
    longer.push_back(points[(i + count_of(points)) % count_of(points)]);
  const SplineCurve<Vec2> guide = through(longer);
  const auto knots = std::span(guide.knots).subspan(3 + kOverlap, points.size() + 1);
  points.insert(points.begin() + 1, guide.at(mix(knots[0], knots[1], kNearEnd)));
  points.push_back(guide.at(mix(knots.back(), knots[knots.size() - 2], kNearEnd)));
  points.push_back(points[0]);
  return through(points);
}

/// Whether the curve through every other point passes the rest much nearer than its chords do.
bool is_smooth(const std::vector<Vec2>& points, double tolerance) {
  constexpr double kShareOfSag = 0.2;
  constexpr double kMostMissing = 0.15;
  std::vector<Vec2> even;
  for (size_t i = 0; i < points.size(); i += 2) even.push_back(points[i]);
  if (even.size() < kFewestStations) return false;
  const Sweep sparse{{}, through(even)};
  int missing = 0;
  for (size_t i = 1; i + 1 < points.size(); i += 2) {
    const Vec2 chord = points[i + 1] - points[i - 1];
    const double sag = std::abs(cross(chord, points[i] - points[i - 1])) / norm(chord);
    missing += static_cast<int>(norm(sparse.profile.at(sparse.nearest(points[i])) - points[i]) >
                                tolerance + kShareOfSag * sag);
  }
  return missing <= kMostMissing * count_of(even);
}

/// Leaves out those that crowd a neighbour: their errors would swing the curve along the longer links.
std::vector<Vec2> spaced(const std::vector<Station>& stations) {
  constexpr double kLeastShare = 0.08;
  std::vector<Vec2> points{stations[0].point};
  for (size_t i = 1; i + 1 < stations.size(); ++i) {
    const double before = norm(stations[i].point - points.back());
    const double after = norm(stations[i + 1].point - stations[i].point);
    if (before > kLeastShare * after && (i + 2 < stations.size() || after > kLeastShare * before))
      points.push_back(stations[i].point);
  }
  points.push_back(stations.back().point);
  return points;
}

double farthest_from(const SplineCurve<Vec2>& curve, const std::vector<Station>& stations) {
  const Sweep sweep{{}, curve};
  double farthest = 0;
  for (const Station& station : stations)
    farthest = std::max(farthest, norm(curve.at(sweep.nearest(station.point)) - station.point));
  return farthest;
}

/// For vertices that are exact. Any points lie on such a curve, so they must confirm each other.
std::optional<SplineCurve<Vec2>> through_stations(const std::vector<Station>& stations, bool closed, double loose) {
  const std::vector<Vec2> points = spaced(stations);
  for (size_t i = 2; i < points.size(); ++i)
    if (const Vec2 a = points[i] - points[i - 1], b = points[i - 1] - points[i - 2];
        dot(a, b) < std::cos(kSharpestTurn) * norm(a) * norm(b))
      return std::nullopt;
  const auto confirmed = std::ranges::count_if(stations, [](const Station& station) { return station.vertices > 1; });
  if (points.size() < kFewestStations ||
      (static_cast<double>(confirmed) < kConfirmedShare * count_of(stations) && !is_smooth(points, loose / 4)))
    return std::nullopt;
  SplineCurve<Vec2> curve = closed ? around(points) : through(points);
  return farthest_from(curve, stations) <= loose ? std::optional(std::move(curve)) : std::nullopt;
}

/// For vertices that the modeller left off their face. It has the fewest knots that leave it about as near them.
std::optional<Profile> among_stations(const std::vector<Station>& stations, double loose) {
  constexpr int kFewestPerSpan = 4;
  constexpr int kFewestSpans = 3;
  constexpr double kAboutAsNear = 1.2;
  std::vector<Vec2> points;
  points.reserve(stations.size());
  for (const Station& station : stations) points.push_back(station.point);
  std::optional<Profile> profile;
  double limit = kFarthestStation * loose;
  for (int per_span = kFewestPerSpan; per_span * kFewestSpans <= count_of(points); per_span += per_span / 2) {
    auto curve = smooth_curve(points, per_span);
    const double error = curve ? farthest_from(*curve, stations) : INFINITY;
    if (!curve || error > limit) break;
    limit = std::min(limit, kAboutAsNear * error);
    profile = {std::move(*curve), false, error};
  }
  return profile;
}

}  // namespace

std::optional<Profile> find_profile(const Part& part, const Face& face, const Motion& motion) {
  const double loose = part.precision.loose;
  const auto layout = lay_out(part, face, motion);
  if (!layout) return std::nullopt;
  const std::vector<Station> stations = in_order(*layout, std::max(4 * part.precision.noise, loose / 4));
  if (stations.size() < kFewestStations) return std::nullopt;
  const bool closed = layout->period > 0;
  auto curve = through_stations(stations, closed, loose);
  auto profile = curve ? Profile{std::move(*curve), closed} : (closed ? std::nullopt : among_stations(stations, loose));
  // An edge may bulge past its last vertex.
  if (profile && !closed && !motion.revolves) {
    const auto link = [&](size_t i) { return norm(stations[i + 1].point - stations[i].point); };
    profile->curve = extended(profile->curve, link(0), link(stations.size() - 2));
  }
  return profile;
}

}  // namespace trueup
