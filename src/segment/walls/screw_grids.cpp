#include "segment/walls/screw_grids.hpp"

#include <cstdint>
#include <deque>
#include <map>
#include <utility>

#include "segment/walls/cover.hpp"
#include "segment/walls/ring.hpp"

namespace trueup::walls {
namespace {

/// Of the vertices along a rail, so many are asked for its rulings.
constexpr size_t kLooks = 6;
/// An open profile that turns by less may be a stretch of any smooth face.
constexpr double kLeastOpenTurn = 30 * kDegree;
constexpr double kWidestKnotSpan = 22.5 * kDegree;

/// What lies to one side of a rail at one of its vertices.
struct HalfFan {
  Vec3 hub;
  std::vector<Vec3> ends;  ///< Of the spokes, without the rail's own.
  std::vector<int> triangles;
};

struct Station {
  Vec3 point;
  std::vector<int> steps;                     ///< Half-edges, from all the pieces that cuts left of its rail.
  std::array<std::vector<HalfFan>, 2> sides;  ///< Left and right.
  bool used = false;
};

/// The plane that the profile was drawn in.
enum class Section : std::uint8_t { across_axis, through_axis, across_rail };

class Profiler {
 public:
  Profiler(const SurfaceMesh& mesh, const ScrewRails& found, double tolerance)
      : mesh_(mesh), screw_(found.screw), tolerance_(tolerance) {
    for (const std::vector<int>& rail : found.rails)
      if (rail.size() > 1) add_rail(rail);
    for (Station& station : stations_) look_sideways(station);
    section_ = usual_section();
  }

  std::vector<Grid> run() && {
    std::vector<Grid> grids;
    for (int s = 0; s < count_of(stations_); ++s)
      if (!stations_[s].used)
        if (Grid grid = grid_through(s); is_telling(grid)) grids.push_back(std::move(grid));
    if (std::ranges::none_of(grids, &Grid::closed))
      if (auto grid = grid_of_ring()) grids.push_back(std::move(*grid));
    return grids;
  }

 private:
  /// A point of the profile, and its station unless it is hidden.
  using Stop = std::pair<Vec3, int>;

  const Vec3& start_of(int h) const { return mesh_.vertices[mesh_.from(h)]; }
  double key_of(const Vec3& point) const { return screw_.axis.distance(point) / screw_.scale_at(point); }
  int steps_between(const Vec3& from, const Vec3& to) const {
    return static_cast<int>(std::lround(dot(to - from, screw_.axis.direction) / screw_.rise));
  }
  /// A point, carried as far as it is from one place on a rail to another.
  Vec3 carried_like(const Vec3& point, const Vec3& from, const Vec3& to) const {
    return screw_.carried(point, steps_between(from, to) * screw_.rise);
  }

  int station_at(const Vec3& point) const {
    const double slack = 2 * tolerance_ / std::abs(screw_.scale_at(point));
    for (auto near = by_radius_.lower_bound(key_of(point) - slack);
         near != by_radius_.end() && near->first <= key_of(point) + slack; ++near)
      if (const Vec3& own = stations_[near->second].point;
          norm(carried_like(own, own, point) - point) <= 2 * tolerance_)
        return near->second;
    return kNone;
  }

  void add_rail(const std::vector<int>& rail) {
    const Vec3& middle = start_of(rail[rail.size() / 2]);
    int s = station_at(middle);
    if (s == kNone) {
      by_radius_.emplace(key_of(middle), s = count_of(stations_));
      stations_.push_back({middle});
    }
    std::ranges::copy(rail, std::back_inserter(stations_[s].steps));
  }

  void look_sideways(Station& station) const {
    const std::vector<int>& steps = station.steps;
    for (size_t i = 1; i < steps.size(); i += 1 + steps.size() / kLooks) {
      if (mesh_.to(steps[i - 1]) != mesh_.from(steps[i])) continue;
      std::array<HalfFan, 2> halves{{{start_of(steps[i])}, {start_of(steps[i])}}};
      int side = 0;
      for (const int h : fan_from(mesh_, steps[i])) {
        if (mesh_.twins[h] == steps[i - 1]) {
          side = 1;
        } else if (h != steps[i]) {
          halves[side].ends.push_back(mesh_.vertices[mesh_.to(h)]);
        }
        halves[side].triangles.push_back(SurfaceMesh::triangle_of(h));
      }
      for (const int k : {0, 1}) station.sides[k].push_back(std::move(halves[k]));
    }
  }

  /// The end of the spoke that lies in the profile's plane.
  std::optional<Vec3> ruling_of(const HalfFan& fan, Section section) const {
    if (fan.ends.empty()) return std::nullopt;
    const Vec3& up = screw_.axis.direction;
    const Vec3 round = cross(up, fan.hub - screw_.axis.origin);
    const Vec3 normal = normalized(std::array{up, round, up + screw_.twist * round}[static_cast<int>(section)]);
    const auto lift = [&](const Vec3& end) { return std::abs(dot(end - fan.hub, normal)); };
    const Vec3 best = std::ranges::min(fan.ends, {}, lift);
    return lift(best) <= tolerance_ ? std::optional(best) : std::nullopt;
  }

  /// A mesh may have rulings in two planes. A thread's flanks are straight through the axis.
  Section usual_section() const {
    std::array<int, 3> counts{};
    for (const Station& station : stations_)
      for (const std::vector<HalfFan>& side : station.sides)
        for (const HalfFan& fan : side)
          for (int k = 0; k < count_of(counts); ++k) counts[k] += ruling_of(fan, static_cast<Section>(k)) ? 1 : 0;
    if (screw_.taper != 0) return Section::across_axis;
    counts[static_cast<int>(Section::through_axis)] *= 2;
    return static_cast<Section>(std::ranges::max_element(counts) - counts.begin());
  }

  /// Where a ruling may end: at its vertex, or if a cut shortened it, where a neighbour's diagonal points to.
  std::vector<Vec3> far_ends_of(const HalfFan& fan) const {
    const auto seen = ruling_of(fan, section_);
    if (!seen) return {};
    std::vector<Vec3> ends{*seen};
    for (const double rise : {screw_.rise, -screw_.rise}) {
      const Vec3 start = screw_.carried(fan.hub, rise);
      const Vec3 ruling = screw_.carried(*seen, rise) - start;
      for (const Vec3& end : fan.ends) {
        const Vec3 diagonal = normalized(end - fan.hub);
        const Vec3 aside = reject(ruling, diagonal);
        const double share = dot(fan.hub - start, aside) / dot(aside, aside);
        if (share > 1 && std::isfinite(share)) ends.push_back(mix(fan.hub, *seen, share));
      }
    }
    return ends;
  }

  /// How many triangles beside a rail a ruling fails to explain.
  int count_unexplained(std::span<const HalfFan> side, const Vec3& hub, const Vec3& far_end) const {
    int count = 0;
    for (const HalfFan& fan : side) {
      const Vec3 end = carried_like(far_end, hub, fan.hub);
      const auto quad = [&](double rise) {
        return Quad{fan.hub, end, screw_.carried(fan.hub, rise), screw_.carried(end, rise)};
      };
      const std::array quads{quad(screw_.rise), quad(-screw_.rise)};
      for (const int t : fan.triangles)
        count +=
            std::ranges::none_of(quads, [&](const Quad& one) { return lies_on(one, mesh_.corners(t), tolerance_); })
                ? 1
                : 0;
    }
    return count;
  }

  /// By the ruling that explains the most, if that is more than half.
  std::optional<Stop> next_stop(const Stop& from, int side) const {
    const std::vector<HalfFan>& fans = stations_[from.second].sides[side];
    int triangles = 0;
    for (const HalfFan& fan : fans) triangles += count_of(fan.triangles);
    std::pair least{(triangles + 1) / 2, false};
    std::optional<Stop> best;
    for (const HalfFan& fan : fans)
      for (const Vec3& end : far_ends_of(fan)) {
        const int s = station_at(end);
        const std::pair faults{count_unexplained(fans, fan.hub, end), s == kNone};
        if (faults >= least) continue;
        least = faults;
        const Vec3 point = carried_like(end, fan.hub, from.first);
        best = {s == kNone ? point : carried_like(stations_[s].point, stations_[s].point, point), s};
        if (least == std::pair{0, false}) return best;
      }
    return best;
  }

  /// The stops to one side, up to one that is hidden or was passed before.
  std::vector<Stop> walk(Stop from, int side) {
    std::vector<Stop> stops;
    while (const auto stop = next_stop(from, side)) {
      stops.push_back(from = *stop);
      if (from.second == kNone || std::exchange(stations_[from.second].used, true)) break;
    }
    return stops;
  }

  Grid grid_through(int first) {
    stations_[first].used = true;
    std::deque<Stop> stops{{stations_[first].point, first}};
    std::ranges::copy(walk(stops[0], 0), std::back_inserter(stops));
    const bool closed = stops.size() > 1 && stops.back().second == first;
    if (!closed) std::ranges::copy(walk(stops[0], 1), std::front_inserter(stops));
    std::vector<Vec3> profile;
    std::vector<CoveredTriangle> seeds;
    for (const auto& [point, s] : stops) {
      const int link = count_of(profile);
      profile.push_back(point);
      if (s == kNone) continue;
      for (const int h : stations_[s].steps) {
        const int step = steps_between(point, start_of(h));
        seeds.push_back({SurfaceMesh::triangle_of(h), {link, step}});
        seeds.push_back({mesh_.across(h), {link - 1, step}});
      }
    }
    return grid_of(std::move(profile), closed, std::move(seeds));
  }

  /// Where a circle turns by one of its sides in each step, its quads are flat, and their diagonals may be other than
  /// the rails. A whole ring then gives the profile.
  std::optional<Grid> grid_of_ring() const {
    if (stations_.empty()) return std::nullopt;
    const std::vector<int>& steps =
        std::ranges::max_element(stations_, {}, [](const Station& one) { return one.steps.size(); })->steps;
    for (size_t i = 0; i < steps.size(); i += 1 + steps.size() / kLooks)
      if (Ring ring = ring_through(mesh_, steps[i], screw_.axis.direction, screw_.rise); ring.closed) {
        ring.points.push_back(ring.points[0]);
        return grid_of(std::move(ring.points), true, {{SurfaceMesh::triangle_of(ring.leaving[0]), {}}});
      }
    return std::nullopt;
  }

  /// A closed profile ends at its first station again.
  Grid grid_of(std::vector<Vec3> profile, bool closed, std::vector<CoveredTriangle> seeds) const {
    Grid grid{.links = count_of(profile) - 1,
              .closed = closed,
              .shift = closed ? steps_between(profile[0], profile.back()) : 0,
              .screw = screw_,
              .seeds = std::move(seeds)};
    double radius = 0;
    for (const Vec3& point : profile) radius = std::max(radius, screw_.axis.distance(point));
    grid.steps_per_knot = steps_per_knot(radius);
    grid.at = [screw = screw_, profile = std::move(profile), links = grid.links, closed, shift = grid.shift](
                  int station, double step) {
      const int laps = closed ? static_cast<int>(std::floor(1.0 * station / links)) : 0;
      return screw.carried(profile[station - laps * links], (step + laps * shift) * screw.rise);
    };
    return grid;
  }

  /// A cubic spline misses a circle by its radius times the fourth power of a span's angle, over 384.
  double steps_per_knot(double radius) const {
    constexpr double kCubicError = 1.0 / 384;
    const double angle = std::min(kWidestKnotSpan, std::pow(tolerance_ / 2 / (kCubicError * radius), 0.25));
    return angle / ((std::abs(screw_.twist) + 4 * std::abs(screw_.taper)) * screw_.rise);
  }

  bool is_telling(const Grid& grid) const {
    if (grid.links == 0) return false;
    const auto [first, last] =
        std::ranges::minmax(grid.seeds, {}, [](const CoveredTriangle& seed) { return seed.cell.step; });
    return grid.closed ||
           (last.cell.step - first.cell.step + 1) * std::abs(screw_.twist) * screw_.rise >= kLeastOpenTurn;
  }

  const SurfaceMesh& mesh_;
  SteppedScrew screw_;
  double tolerance_;
  std::vector<Station> stations_;
  std::multimap<double, int> by_radius_;
  Section section_ = Section::across_axis;
};

}  // namespace

std::vector<Grid> screw_grids(const SurfaceMesh& mesh, const ScrewRails& found, double tolerance) {
  const auto is_long = [](const std::vector<int>& rail) { return count_of(rail) >= kFewestSteps; };
  if (std::ranges::none_of(found.rails, is_long) || !(found.screw.rise > tolerance)) return {};
  return Profiler(mesh, found, tolerance).run();
}

}  // namespace trueup::walls
