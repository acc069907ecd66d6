#include "brep/outline.hpp"

namespace trueup::brep {
namespace {

/// An edge that runs into a pole is halved so often, and one that a point lies on.
constexpr int kMostHalvings = 14;
constexpr size_t kFewArcs = 48;

void add(Mass& sum, const Mass& more, double factor) {
  sum.area += factor * more.area;
  sum.volume += factor * more.volume;
}

/// How far a path may stray from its chord, if it passes through a point.
double slack_of(const Vec2& from, const Vec2& to, const Vec2& on_path) {
  const double length = norm(to - from);
  return 2 * (length > 0 ? std::abs(cross(to - from, on_path - from)) / length : norm(on_path - from));
}

}  // namespace

Outline::Outline(const Solid& solid, FaceId face, const Vec3& origin) : solid_(&solid), chart_(solid, face) {
  trace_loops(face);
  if (std::ranges::any_of(rings_, [](const Ring& ring) { return ring.turns.y != 0; })) {
    chart_ = Chart(solid, face, true);
    trace_loops(face);
  }
  for (const Ring& ring : rings_) turns_ += static_cast<int>(ring.turns.x);
  index_arcs();
  integrate(origin);
  wraps_ = background_ != 0 || std::ranges::any_of(rings_, [](const Ring& ring) { return ring.turns.x != 0; });

  bounds_ = extent_;
  for (int d = 0; d < 2; ++d)
    if (const double period = chart_.periods()[d];
        period > 0 && (background_ != 0 || extent_[1][d] - extent_[0][d] > period))
      bounds_[1][d] = (bounds_[0][d] = 0) + period;
  if (std::isfinite(chart_.poles().x) && held_poles()[0]) bounds_[0].y = chart_.poles().x;
  if (std::isfinite(chart_.poles().y) && held_poles()[1]) bounds_[1].y = chart_.poles().y;
}

void Outline::trace_loops(FaceId face) {
  arcs_.clear();
  rings_.clear();
  gaps_.clear();
  for (const Loop& loop : solid_->faces[face].loops) trace_loop(loop);
}

void Outline::trace_loop(const Loop& loop) {
  Ring ring{count_of(arcs_)};
  std::optional<Vec2> start;
  Vec2 here;
  for (const auto& [edge, forward] : loop) {
    const Curve& curve = solid_->edges[edge].curve;
    std::vector<double> parameters = divide(curve);
    if (!forward) std::ranges::reverse(parameters);
    const Vec3 point = curve.at(parameters[0]);
    const Chart::Foot foot = start ? chart_.locate(point, here) : chart_.locate(point);
    if (start) add_step(here, foot.uv);
    here = foot.uv;
    start = start.value_or(here);
    gaps_.push_back(std::abs(foot.height));
    for (size_t i = 1; i < parameters.size(); ++i) here = trace(edge, parameters[i - 1], parameters[i], here, 0);
  }
  Vec2 end = start.value_or(here);
  for (int d = 0; d < 2; ++d)
    if (const double period = chart_.periods()[d]; period > 0) {
      ring.turns[d] = std::round((here[d] - end[d]) / period);
      end[d] += ring.turns[d] * period;
    }
  add_step(here, end);
  ring.end_arc = count_of(arcs_);
  rings_.push_back(ring);
}

Vec2 Outline::trace(EdgeId edge, double first, double last, const Vec2& start, int depth) {
  const Curve& curve = solid_->edges[edge].curve;
  Arc arc{{start}, edge, first, last};
  double gap = 0;
  bool is_long = false;
  for (int i = 1; i < rule().points; ++i) {
    const Chart::Foot foot = chart_.locate(curve.at(mix(first, last, rule().places[i])), arc.points[i - 1]);
    std::fill(arc.points.begin() + i, arc.points.end(), foot.uv);
    gap = std::isnan(foot.height) ? INFINITY : std::max(gap, std::abs(foot.height));
    for (int d = 0; d < 2; ++d) is_long |= chart_.pieces(d, foot.uv[d] - start[d]) > 1;
  }
  // On a free-form surface a long step that halving does not shorten is a jump.
  if (is_long && depth < (chart_.is_free_form() ? kMostHalvings / 2 : kMostHalvings)) {
    const double middle = (first + last) / 2;
    return trace(edge, middle, last, trace(edge, first, middle, start, depth + 1), depth + 1);
  }
  gaps_.back() = std::max(gaps_.back(), gap);
  return arcs_.emplace_back(arc).points.back();
}

void Outline::add_step(const Vec2& from, const Vec2& to) {
  if (from == to) return;
  Arc& arc = arcs_.emplace_back();
  arc.points.fill(to);
  for (int i = 0; i + 1 < rule().points; ++i) arc.points[i] = mix(from, to, rule().places[i]);
}

void Outline::index_arcs() {
  Box tight;
  boxes_.reserve(arcs_.size());
  for (const auto& [points, edge, first, last] : arcs_) {
    Box box;
    double slack = 0;
    for (const Vec2& point : points) {
      box.add(Vec3{point.x, point.y, 0});
      slack = std::max(slack, slack_of(points[0], points.back(), point));
    }
    tight.add(box);
    boxes_.push_back(box.grown(slack));
  }
  if (arcs_.size() > kFewArcs) tree_.emplace(boxes_);
  if (!arcs_.empty()) extent_ = {Vec2{tight.low.x, tight.low.y}, Vec2{tight.high.x, tight.high.y}};
}

/// For each unit of u, what lies between `floor` and a point.
Mass Outline::strip(const Vec2& uv, double floor, const Vec3& origin) const {
  Mass sum;
  const auto add_at = [&](double share, double weight) {
    const Chart::Jet jet = chart_.jet({uv.x, mix(floor, uv.y, share)});
    const Vec3 normal = cross(jet.du, jet.dv);
    add(sum, {norm(normal), dot(jet.point - origin, normal) / 3}, weight * (uv.y - floor));
  };
  if (chart_.is_ruled()) {
    add_at(0.5, 1);
    return sum;
  }
  const int pieces = chart_.pieces(1, (uv.y - floor) / (chart_.is_free_form() ? 2 : 1));
  for (int i = 0; i < pieces; ++i)
    for (int k = 0; k < rule().points; ++k) add_at((i + rule().places[k]) / pieces, rule().weights[k] / pieces);
  return sum;
}

Mass Outline::whole_surface(const Vec3& origin) const {
  // Even steps integrate the low harmonics of a turn exactly.
  constexpr int kSteps = 4;
  const Vec2 range = chart_.periods().y > 0 ? Vec2{0, kTurn} : chart_.poles();
  Mass sum;
  for (int i = 0; i < kSteps; ++i) add(sum, strip({kTurn * i / kSteps, range.y}, range.x, origin), kTurn / kSteps);
  return sum;
}

void Outline::integrate(const Vec3& origin) {
  const double floor =
      turns_ != 0 && std::isfinite(chart_.poles().x) ? chart_.poles().x : (extent_[0].y + extent_[1].y) / 2;
  for (Ring& ring : rings_) {
    Mass sum;
    for (const Arc& arc : std::span(arcs_).subspan(ring.first_arc, ring.end_arc - ring.first_arc))
      for (int i = 0; i < rule().points; ++i) {
        double slope = 0;
        for (int k = 1; k < rule().points; ++k) slope += rule().slopes[i][k] * (arc.points[k].x - arc.points[0].x);
        if (slope != 0) add(sum, strip(arc.points[i], floor, origin), -rule().weights[i] * slope);
      }
    ring.area = sum.area;
    add(mass_, sum, 1);
  }
  if (chart_.periods().y == 0 && !std::isfinite(chart_.poles().y)) return;
  // Loops tell a closed surface's area only up to whole surfaces.
  const Mass whole = whole_surface(origin);
  if (!std::isfinite(mass_.area / whole.area)) return;
  background_ = static_cast<int>(std::floor(1 - mass_.area / whole.area));
  add(mass_, whole, background_);
}

/// 1 if the path passes above the point towards lower u, and -1 if the other way.
int Outline::crossings(EdgeId edge, const Vec2& uv, std::pair<double, Vec2> from, std::pair<double, Vec2> to,
                       double slack, int depth) const {
  const Vec2& a = from.second;
  const Vec2& b = to.second;
  const Span chord{0, 1, {a.x, a.y, 0}, {b.x, b.y, 0}};
  if (edge && depth < kMostHalvings && nearest_to(chord, {uv.x, uv.y, 0}).distance < slack) {
    const double t = (from.first + to.first) / 2;
    const std::pair middle{t, chart_.locate(solid_->edges[edge].curve.at(t), mix(a, b, 0.5)).uv};
    const double less = std::max(slack / 4, slack_of(a, b, middle.second) / 2);
    return crossings(edge, uv, from, middle, less, depth + 1) + crossings(edge, uv, middle, to, less, depth + 1);
  }
  if ((a.x <= uv.x) == (b.x <= uv.x) || mix(a.y, b.y, (uv.x - a.x) / (b.x - a.x)) <= uv.y) return 0;
  return b.x < a.x ? 1 : -1;
}

int Outline::winding(const Vec2& uv) const {
  const Vec2& periods = chart_.periods();
  // Each copy of the point that could lie within the loops, a period apart.
  const auto copies = [&](int d) {
    constexpr double kMargin = 0.125;
    constexpr double kMostTurns = 1000;  // of a thread's crest
    if (periods[d] == 0) return std::pair(uv[d], 1);
    const double first = wrapped(uv[d], extent_[0][d] - kMargin * periods[d], periods[d]);
    return std::pair(first, static_cast<int>(std::min(kMostTurns, (extent_[1][d] - first) / periods[d] + 1 + kMargin)));
  };
  const auto [first_u, columns] = copies(0);
  const auto [first_v, rows] = copies(1);
  int sum = background_;
  for (int copy = 0; copy < columns * rows; ++copy) {
    const int row = copy / columns;
    const Vec2 point{first_u + copy % columns * periods.x, first_v + row * periods.y};
    const auto is_above = [&](const Box& box) {
      return box.low.x <= point.x && point.x <= box.high.x && point.y <= box.high.y;
    };
    const auto count = [&](int i) {
      const auto& [points, edge, first, last] = arcs_[i];
      sum += crossings(edge, point, {first, points[0]}, {last, points.back()}, boxes_[i].high.z, 0);
    };
    if (tree_) tree_->search(is_above, count);
    for (int i = 0; !tree_ && i < count_of(arcs_); ++i)
      if (is_above(boxes_[i])) count(i);
  }
  return sum;
}

std::optional<Vec3> Outline::misplaced_loop() const {
  int pieces = std::ranges::count_if(rings_, [](const Ring& ring) { return ring.turns.x != 0; }) > 0 ? 1 : 0;
  for (const Ring& ring : rings_) {
    const auto arcs = std::span(arcs_).subspan(ring.first_arc, ring.end_arc - ring.first_arc);
    if (arcs.empty()) continue;
    const Arc& arc = *std::ranges::max_element(
        arcs, {}, [](const Arc& one) { return one.edge ? std::abs(one.points.back().x - one.points[0].x) : -1; });
    // Off the middle, where symmetric loops have their corners.
    const Vec2& on_loop = arc.points[1];
    constexpr double kBeside = 1e-6;
    const Vec2 left{0, std::copysign(kBeside * (extent_[1].y - extent_[0].y + norm(arc.points.back() - arc.points[0])),
                                     arc.points[2].x - arc.points[0].x)};
    pieces += ring.turns.x == 0 && turns_ == 0 && background_ == 0 && ring.area > 0 ? 1 : 0;
    const bool is_alone = rings_.size() == 1;
    if (!(mass_.area > 0) || pieces > 1 || (turns_ != 0 && !std::isfinite(chart_.poles().x)) ||
        (!is_alone && winding(on_loop + left) != 1))
      return chart_.at(on_loop);
  }
  return std::nullopt;
}

}  // namespace trueup::brep
