#include "segment/walls/stretches.hpp"

#include <numeric>

#include "segment/habits.hpp"

namespace trueup::walls {
namespace {

/// A link so many times as long as those of the curve beside it is a line.
constexpr double kLineRatio = 2.5;
/// Fewer links do not show a curve.
constexpr size_t kFewestCurvedLinks = 3;
/// A steep screw draws a slight corner of its section out into a crease, between flanks that are this straight.
constexpr double kCrease = 20 * kDegree;
constexpr double kStraight = 2 * kDegree;

/// A profile without the stations that lie in line with their neighbours.
class Polygon {
 public:
  Polygon(const Grid& grid, std::span<const int> steps, double tolerance)
      : grid_(grid), steps_(steps), tolerance_(tolerance), stations_{grid.closed ? sharpest_station() : 0} {
    for (const int end = stations_[0] + grid.links; stations_.back() < end;) {
      int next = stations_.back() + 1;
      while (next < end && is_straight(stations_.back(), next + 1)) ++next;
      stations_.push_back(next);
    }
  }

  int links() const { return count_of(stations_) - 1; }
  int station(int i) const {
    const int laps = grid_.closed ? static_cast<int>(std::floor(1.0 * i / links())) : 0;
    return stations_[i - laps * links()] + laps * grid_.links;
  }

  bool breaks_at(int i) const { return is_corner(i) || ends_line(i, 1) || ends_line(i, -1); }

 private:
  bool is_end(int i) const { return !grid_.closed && (i <= 0 || i >= links()); }
  Vec3 chord(int from, int to, int step) const { return grid_.at(station(to), step) - grid_.at(station(from), step); }

  int sharpest_station() const {
    std::vector<int> all(grid_.links);
    std::iota(all.begin(), all.end(), 0);
    const auto at = [&](int s) { return grid_.at(s, steps_[0]); };
    return std::ranges::max(all, {}, [&](int s) { return angle_between(at(s) - at(s - 1), at(s + 1) - at(s)); });
  }

  bool is_straight(int from, int to) const {
    for (const int step : steps_) {
      const Axis line{grid_.at(from, step), normalized(grid_.at(to, step) - grid_.at(from, step))};
      for (int s = from + 1; s < to; ++s)
        if (!(line.distance(grid_.at(s, step)) <= tolerance_)) return false;
    }
    return true;
  }

  /// The turn at a station as it is seen along the rails of a screw.
  double crease_at(int i) const {
    if (is_end(i)) return kPi;
    const Screw& screw = *grid_.screw;
    const auto unrolled = [&](int from) {
      const Vec3 a = reject(grid_.at(station(from), steps_[0]) - screw.axis.origin, screw.axis.direction);
      const Vec3 b = reject(grid_.at(station(from + 1), steps_[0]) - screw.axis.origin, screw.axis.direction);
      const double radius = (norm(a) + norm(b)) / 2;
      const double phase = std::atan2(dot(cross(a, b), screw.axis.direction), dot(a, b)) -
                           screw.twist * dot(chord(from, from + 1, steps_[0]), screw.axis.direction);
      return Vec3{norm(b) - norm(a), radius * phase / std::hypot(1.0, screw.twist * radius), 0};
    };
    return angle_between(unrolled(i - 1), unrolled(i));
  }

  bool is_corner(int i) const {
    if (is_end(i)) return true;
    if (grid_.screw && crease_at(i) > kCrease && std::min(crease_at(i - 1), crease_at(i + 1)) < kStraight) return true;
    return std::ranges::all_of(steps_, [&](int step) {
      const Vec3 before = chord(i - 1, i, step);
      const double turn = angle_between(before, chord(i, i + 1, step));
      return turn > kSharpTurn &&
             (turn > kWidestTurn || !is_default_step(turn, norm(before) / (2 * std::sin(turn / 2)), tolerance_));
    });
  }

  /// Whether a line ends here, and a curve goes on in this direction. The curve's first link may be a remnant.
  bool ends_line(int i, int way) const {
    const auto length = [&](int from) { return norm(chord(from, from + way, steps_[0])); };
    return length(i - way) > kLineRatio * std::max(length(i), is_corner(i + way) ? 0 : length(i + way));
  }

  const Grid& grid_;
  std::span<const int> steps_;
  double tolerance_;
  std::vector<int> stations_;
};

}  // namespace

bool share_radius(const Grid& grid, std::span<const int> stations, double tolerance) {
  const auto radius = [&](int station) { return grid.screw->axis.distance(grid.at(station, 0)); };
  return grid.screw && std::ranges::all_of(stations, [&](int station) {
           return std::abs(radius(station) - radius(stations[0])) <= tolerance;
         });
}

std::vector<Stretch> find_stretches(const Grid& grid, std::span<const int> steps, const std::vector<bool>& has_rail,
                                    double tolerance) {
  const Polygon polygon(grid, steps, tolerance);
  std::vector<int> breaks;
  for (int i = 0; i < polygon.links(); ++i)
    if (polygon.breaks_at(i)) breaks.push_back(i);
  const bool halved = breaks.empty();
  const auto with_rail_near = [&](int wanted) {
    for (int offset = 0; offset < polygon.links() / 2; ++offset)
      for (const int i : {wanted + offset, wanted - offset})
        if (has_rail[polygon.station(i + polygon.links()) % grid.links]) return i;
    return wanted;
  };
  if (halved) breaks.push_back((with_rail_near(0) + polygon.links()) % polygon.links());
  // A face that met itself would need a seam, which readers place badly on a helix.
  if (grid.closed && breaks.size() == 1 && polygon.links() > 1)
    breaks.push_back(with_rail_near(breaks[0] + polygon.links() / 2));
  breaks.push_back(breaks[0] + polygon.links());
  sort_unique(breaks);
  std::vector<Stretch> stretches;
  for (size_t k = 1; k < breaks.size(); ++k) {
    std::vector<int> stations;
    for (int i = breaks[k - 1]; i <= breaks[k]; ++i) stations.push_back(polygon.station(i));
    if (stations.size() > kFewestCurvedLinks || share_radius(grid, stations, tolerance)) {
      stretches.push_back({std::move(stations), halved});
    } else {
      for (size_t i = 1; i < stations.size(); ++i) stretches.push_back({{stations[i - 1], stations[i]}});
    }
  }
  return stretches;
}

}  // namespace trueup::walls
