#include "history/search/arrangement.hpp"

#include <tuple>

#include "geometry/disjoint_sets.hpp"

namespace trueup::history {
namespace {

/// Rays run in a direction that no line of a real part has, and circles are split where they turn across it.
constexpr double kAcrossAngle = 0.3137;
const Vec2 kAcross = heading(kAcrossAngle);
const Vec2 kUp = quarter_turned(kAcross);

struct Mark {
  Vec2 point;
  std::array<int, 2> guides{};
  int firmness = 0;  ///< Where marks fall together, the firmest gives the place.
};

bool reaches(const Guide& guide, const Vec2& point, double tolerance) {
  if (guide.carrier.is_circle()) return true;
  const double t = guide.carrier.parameter(point);
  return t > guide.first - tolerance && t < guide.last + tolerance;
}

std::vector<Mark> marks_of(const std::vector<Guide>& guides, double tolerance) {
  std::vector<Mark> marks;
  for (int a = 0; a < count_of(guides); ++a) {
    const Carrier& one = guides[a].carrier;
    if (one.is_circle())
      for (const double angle : {kAcrossAngle, kAcrossAngle + kPi}) marks.push_back({one.at(angle), {a, a}});
    for (int b = 0; b < a; ++b) {
      const Carrier& other = guides[b].carrier;
      const std::vector<Vec2> points = crossings_of(one, other, tolerance);
      const int firmness = one.is_circle() || other.is_circle() ? (points.size() == 1 ? 2 : 1) : 3;
      for (const Vec2& point : points)
        if (reaches(guides[a], point, tolerance) && reaches(guides[b], point, tolerance))
          marks.push_back({point, {a, b}, firmness});
    }
  }
  std::ranges::stable_sort(marks, {}, [](const Mark& mark) { return dot(mark.point, kAcross); });
  return marks;
}

/// From a stroke's start to the point of its carrier that is so far on; for 0, its direction.
Vec2 bearing_of(const Stroke& stroke, double way) {
  if (way == 0) return quarter_turned(stroke.outward_at(stroke.from));
  return stroke.carrier.at(stroke.carrier.parameter(stroke.at(way / stroke.length()))) - stroke.from;
}

/// Of two strokes that leave a node side by side. Their directions do not tell, since the node is on neither exactly.
bool runs_left_of(const Stroke& a, const Stroke& b, double tolerance) {
  constexpr double kSideBySide = 0.95;
  if ((!a.is_arc() && !b.is_arc()) || dot(bearing_of(a, 0), bearing_of(b, 0)) < kSideBySide) return false;
  const auto bend = [](const Stroke& one) {
    return one.is_arc() ? std::copysign(1 / one.carrier.radius, one.sweep) : 0;
  };
  if (crossings_of(a.carrier, b.carrier, tolerance).size() < 2) return bend(a) > bend(b);
  const double way = std::min(a.length(), b.length()) / 2;
  return cross(bearing_of(b, way), bearing_of(a, way)) > 0;
}

}  // namespace

Arrangement::Arrangement(std::vector<Guide> guides, double tolerance) : guides_(std::move(guides)) {
  split_guides(tolerance);
  drop_loose_ends();
  order_fans(tolerance);
  index_links();
  find_cells();
}

void Arrangement::split_guides(double tolerance) {
  const std::vector<Mark> marks = marks_of(guides_, tolerance);
  DisjointSets same(marks.size());
  for (int i = 0; i < count_of(marks); ++i)
    for (int k = i - 1; k >= 0 && dot(marks[i].point - marks[k].point, kAcross) < 2 * tolerance; --k)
      if (norm(marks[i].point - marks[k].point) < 2 * tolerance) same.join(i, k);
  std::vector<int> node_of(marks.size());
  std::vector<int> firmness;
  std::vector<std::vector<int>> on_guide(guides_.size());
  for (int i = 0; i < count_of(marks); ++i) {
    if (same.find(i) == i) {
      node_of[i] = count_of(nodes_);
      nodes_.emplace_back();
      firmness.push_back(-1);
    }
    const int node = node_of[same.find(i)];
    if (marks[i].firmness > firmness[node])
      std::tie(nodes_[node], firmness[node]) = std::pair(marks[i].point, marks[i].firmness);
    for (const int guide : marks[i].guides) on_guide[guide].push_back(node);
  }
  for (int g = 0; g < count_of(guides_); ++g) {
    std::vector<std::pair<double, int>> stops;
    for (const int node : on_guide[g]) stops.emplace_back(guides_[g].carrier.parameter(nodes_[node]), node);
    sort_unique(stops);
    if (guides_[g].carrier.is_circle() && stops.size() > 1) stops.emplace_back(stops[0].first + kTurn, stops[0].second);
    for (size_t i = 1; i < stops.size(); ++i)
      links_.push_back({g, {stops[i - 1].second, stops[i].second}, {stops[i - 1].first, stops[i].first}});
  }
}

void Arrangement::drop_loose_ends() {
  for (size_t count = 0; count != links_.size();) {
    count = links_.size();
    std::vector<int> degree(nodes_.size());
    for (const Link& link : links_)
      for (const int node : link.nodes) ++degree[node];
    std::erase_if(links_, [&](const Link& link) { return degree[link.nodes[0]] < 2 || degree[link.nodes[1]] < 2; });
  }
}

Stroke Arrangement::stroke_of(int half) const {
  const Link& link = links_[half / 2];
  const int start = half % 2;
  Stroke stroke{guides_[link.guide].carrier, nodes_[link.nodes[start]], nodes_[link.nodes[1 - start]]};
  if (stroke.is_arc()) {
    stroke.sweep = link.parameters[1 - start] - link.parameters[start];
  } else if (start == 1) {
    stroke.carrier = {-1 * stroke.carrier.normal, -stroke.carrier.offset};
  }
  return stroke;
}

void Arrangement::order_fans(double tolerance) {
  fans_.resize(nodes_.size());
  next_.resize(2 * links_.size());
  for (int half = 0; half < count_of(next_); ++half) fans_[start_of(half)].push_back(half);
  for (std::vector<int>& fan : fans_) {
    std::vector<std::pair<double, int>> bearings;
    bearings.reserve(fan.size());
    for (const int half : fan) bearings.emplace_back(angle_of(bearing_of(stroke_of(half), 0)), half);
    std::ranges::sort(bearings);
    for (size_t i = 0; i < fan.size(); ++i) fan[i] = bearings[i].second;
    for (size_t round = 0, swaps = 1; swaps > 0 && round < fan.size(); ++round) {
      swaps = 0;
      for (size_t i = 0; i < fan.size(); ++i)
        if (int& next = fan[(i + 1) % fan.size()]; runs_left_of(stroke_of(fan[i]), stroke_of(next), tolerance)) {
          std::swap(fan[i], next);
          ++swaps;
        }
    }
    for (size_t i = 0; i < fan.size(); ++i) next_[fan[i] ^ 1] = fan[(i + fan.size() - 1) % fan.size()];
  }
}

int Arrangement::strip_of(double across) const {
  const double place = (across - range_[0]) / (range_[1] - range_[0]) * count_of(strips_);
  return static_cast<int>(std::clamp(place, 0.0, count_of(strips_) - 1.0));
}

void Arrangement::index_links() {
  constexpr int kLinksPerStrip = 8;
  constexpr int kMostStrips = 512;
  strips_.resize(std::clamp(count_of(links_) / kLinksPerStrip, 1, kMostStrips));
  range_ = nodes_.size() < 2 ? std::array{0.0, 1.0} : std::array{dot(nodes_[0], kAcross), dot(nodes_.back(), kAcross)};
  for (int i = 0; i < count_of(links_); ++i) {
    const int one = strip_of(dot(nodes_[links_[i].nodes[0]], kAcross));
    const int other = strip_of(dot(nodes_[links_[i].nodes[1]], kAcross));
    for (int strip = std::min(one, other); strip <= std::max(one, other); ++strip) strips_[strip].push_back(i);
  }
}

template <class Spared>
Arrangement::Hit Arrangement::shoot(const Vec2& from, double sense, const Spared& is_spared) const {
  const Vec2 start{dot(from, kAcross), dot(from, kUp)};
  Hit best;
  for (const int i : strips_[strip_of(start.x)]) {
    const Link& link = links_[i];
    const double first = dot(nodes_[link.nodes[0]], kAcross);
    const double last = dot(nodes_[link.nodes[1]], kAcross);
    if (is_spared(i) || (first <= start.x) == (last <= start.x)) continue;
    const Carrier& carrier = guides_[link.guide].carrier;
    double up =
        mix(dot(nodes_[link.nodes[0]], kUp), dot(nodes_[link.nodes[1]], kUp), (start.x - first) / (last - first));
    if (carrier.is_circle()) {
      const double half_chord = square(carrier.radius) - square(start.x - dot(carrier.centre, kAcross));
      up = dot(carrier.centre, kUp) + std::copysign(std::sqrt(std::max(0.0, half_chord)), first - last);
    }
    if (const double distance = sense * (up - start.y); distance > 0 && distance < best.distance)
      best = {2 * i + ((last < first) == (sense > 0) ? 0 : 1), distance};
  }
  return best;
}

int Arrangement::locate(const Vec2& point) const {
  const int half = box_.contains(point) ? shoot(point, 1, [](int) { return false; }).half : kNone;
  return half == kNone ? kOutside : cell_of(half);
}

void Arrangement::find_cells() {
  cells_.emplace_back();
  const auto give = [&](const std::vector<int>& cycle, int cell) {
    for (const int half : cycle) {
      links_[half / 2].cells[half % 2] = cell;
      cells_[cell].halves.push_back(half);
      cells_[cell].box.add(stroke_of(half).bounds());
    }
  };
  std::vector<bool> done(next_.size());
  std::vector<std::pair<Vec2, std::vector<int>>> islands;
  for (int first = 0; first < count_of(next_); ++first) {
    std::vector<int> cycle;
    Contour contour;
    for (int half = first; !done[half]; half = next_[half]) {
      done[half] = true;
      cycle.push_back(half);
      contour.push_back(stroke_of(half));
    }
    if (cycle.empty()) continue;
    if (area_of(contour) > 0) {
      cells_.emplace_back();
      give(cycle, count_of(cells_) - 1);
    } else {
      const Stroke top = std::ranges::max(contour, {}, [](const Stroke& one) { return dot(one.from, kUp); });
      islands.emplace_back(top.from, std::move(cycle));
    }
  }
  // An island lies in the cell above it, which may be that of a higher island.
  std::vector<int> island_of(links_.size(), kNone);
  for (int i = 0; i < count_of(islands); ++i)
    for (const int half : islands[i].second) island_of[half / 2] = i;
  DisjointSets together(islands.size());
  std::vector<int> cell_above(islands.size(), kNone);
  for (int i = 0; i < count_of(islands); ++i) {
    const Hit hit = shoot(islands[i].first, 1, [&](int link) { return island_of[link] == i; });
    if (hit.half != kNone && cell_of(hit.half) == kOutside && island_of[hit.half / 2] != kNone) {
      together.join(i, island_of[hit.half / 2]);
    } else {
      cell_above[i] = hit.half == kNone ? kOutside : cell_of(hit.half);
    }
  }
  std::vector<int> home(islands.size(), kOutside);
  for (int i = 0; i < count_of(islands); ++i) home[together.find(i)] = std::max(home[together.find(i)], cell_above[i]);
  for (int i = 0; i < count_of(islands); ++i) give(islands[i].second, home[together.find(i)]);
  box_ = cells_[kOutside].box;
  for (Cell& cell : std::span(cells_).subspan(1)) place_point(cell);
}

void Arrangement::place_point(Cell& cell) const {
  constexpr int kTries = 4;
  std::vector<std::pair<double, int>> widest;
  widest.reserve(cell.halves.size());
  for (const int half : cell.halves)
    widest.emplace_back(-std::abs(dot(nodes_[start_of(half)] - nodes_[start_of(half ^ 1)], kAcross)), half);
  std::ranges::sort(widest);
  for (const auto& [width, half] : std::span(widest).first(std::min(kTries, count_of(widest)))) {
    const Stroke stroke = stroke_of(half);
    const double sense = dot(stroke.to - stroke.from, kAcross) > 0 ? 1 : -1;
    const Vec2 start = stroke.at(0.47);
    const Hit hit = shoot(start, sense, [own = half / 2](int link) { return link == own; });
    if (hit.half == kNone || cell_of(hit.half) != cell_of(half)) continue;
    const Vec2 point = start + sense * hit.distance / 2 * kUp;
    double clear = INFINITY;
    for (const int other : cell.halves) clear = std::min(clear, stroke_of(other).distance(point));
    if (clear > cell.width) std::tie(cell.point, cell.width) = std::pair(point, clear);
    if (cell.width > cell.box.diagonal() / 20) return;
  }
}

}  // namespace trueup::history
