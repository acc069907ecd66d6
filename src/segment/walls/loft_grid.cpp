#include "segment/walls/loft_grid.hpp"

#include <deque>

#include "geometry/direct_fit.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/spline_curve.hpp"
#include "segment/walls/ring.hpp"

namespace trueup::walls {
namespace {

/// A regular polygon of fewer sides is no circle.
constexpr size_t kFewestRoundSides = 9;

class Lofter {
 public:
  Lofter(const SurfaceMesh& mesh, const FirstStep& first, double tolerance)
      : mesh_(mesh), up_(first.up), rise_(dot(along(first.half_edge), up_)), tolerance_(tolerance) {}

  Loft run(int half_edge) && {
    if (!start(half_edge)) return {std::move(seen_)};
    for (int end = 0; end < 2; ++end) {
      while (auto ring = next_ring()) rings_.push_back(std::move(*ring));
      std::ranges::reverse(rings_);
      up_ = -up_;
    }
    if (count_of(rings_) <= kFewestSteps || is_round(rings_[1])) return {std::move(seen_)};
    return {std::move(seen_), grid()};
  }

 private:
  Vec3 along(int h) const { return mesh_.vertices[mesh_.to(h)] - mesh_.vertices[mesh_.from(h)]; }

  Ring ring_at(int half_edge) {
    Ring ring = ring_through(mesh_, half_edge, up_, rise_);
    for (const int h : ring.leaving) seen_.push_back(mesh_.from(h));
    return ring;
  }

  /// How much the links' lengths differ, between each vertex below and one so many further round above. Infinite
  /// unless edges join those.
  double mismatch(const Ring& below, const Ring& above, int turn) const {
    double sum = 0;
    for (int count = count_of(below.leaving), i = 0; i < count; ++i) {
      const int partner = above.leaving[(i + turn + count) % count];
      const auto joins = [&](int h) { return mesh_.to(h) == mesh_.from(partner); };
      if (std::ranges::none_of(fan_from(mesh_, below.leaving[i]), joins)) return INFINITY;
      sum += std::abs(norm(along(below.leaving[i])) - norm(along(partner)));
    }
    return sum;
  }

  /// The step may be a diagonal, which shears the grid.
  bool start(int half_edge) {
    Ring below = ring_at(half_edge);
    if (!below.closed) return false;
    const Plane level = fit_plane(below.points);
    if (largest_distance(level, below.points) > tolerance_) return false;
    up_ = std::copysign(1.0, dot(level.axis, up_)) * level.axis;
    rise_ = dot(along(half_edge), up_);
    Ring above = ring_at(mesh_.twins[half_edge]);
    if (!above.closed || above.points.size() != below.points.size()) return false;
    const int turn = std::ranges::min({0, 1, -1}, {}, [&](int one) {
      return mismatch(below, above, one) + std::abs(one) * tolerance_ * count_of(below.points);
    });
    if (!std::isfinite(mismatch(below, above, turn))) return false;
    const int front = (turn + count_of(above.points)) % count_of(above.points);
    std::ranges::rotate(above.leaving, above.leaving.begin() + front);
    std::ranges::rotate(above.points, above.points.begin() + front);
    seed_ = SurfaceMesh::triangle_of(below.leaving[0]);
    seed_point_ = below.points[0];
    rings_ = {std::move(below), std::move(above)};
    return true;
  }

  /// Each rail goes on along the spoke that turns it least. One that was cut points to the vertex that is gone, and
  /// its ring has no half-edges.
  std::optional<Ring> next_ring() {
    const Ring& last = rings_.back();
    if (last.leaving.empty()) return std::nullopt;
    Ring ring;
    bool is_cut = false;
    for (size_t i = 0; i < last.points.size(); ++i) {
      const Vec3 step = last.points[i] - rings_.end()[-2].points[i];
      const Vec3 bend = rings_.size() > 2 ? step - (rings_.end()[-2].points[i] - rings_.end()[-3].points[i]) : Vec3{};
      std::vector<int> fan = fan_from(mesh_, last.leaving[i]);
      std::erase_if(fan, [&](int h) {
        return !(dot(along(h), up_) > kLevel * rise_ / 2 && dot(along(h), up_) < rise_ + 2 * tolerance_);
      });
      if (fan.empty()) return std::nullopt;
      const auto in_full = [&](int h) { return rise_ / dot(along(h), up_) * along(h); };
      const int best = std::ranges::min(fan, {}, [&](int h) { return norm(in_full(h) - step - bend); });
      if (angle_between(step, along(best)) > kWidestTurn) return std::nullopt;
      const bool is_whole = dot(along(best), up_) > rise_ - 2 * tolerance_;
      is_cut |= !is_whole;
      ring.leaving.push_back(mesh_.twins[best]);
      ring.points.push_back(last.points[i] + (is_whole ? along(best) : in_full(best)));
      seen_.push_back(mesh_.to(best));
    }
    if (is_cut) ring.leaving.clear();
    return ring;
  }

  bool is_round(const Ring& ring) const {
    const auto circle = fit_cylinder(ring.points, up_);
    return ring.points.size() >= kFewestRoundSides && circle &&
           largest_distance(*circle, ring.points) <= 4 * tolerance_;
  }

  Grid grid() const {
    std::vector<double> steps;
    Cell seed;
    for (const Ring& ring : rings_) {
      if (ring.points[0] == seed_point_) seed.step = count_of(steps);
      steps.push_back(count_of(steps));
    }
    std::vector<SplineCurve<Vec3>> rails;
    for (size_t i = 0; i < rings_[0].points.size(); ++i) {
      std::vector<Vec3> points;
      points.reserve(rings_.size());
      for (const Ring& ring : rings_) points.push_back(ring.points[i]);
      rails.push_back(interpolate<Vec3>(steps, points));
    }
    const int links = count_of(rails);
    return {.at = [rails = std::move(rails), links](
                      int station, double step) { return rails[(station % links + links) % links].at(step); },
            .links = links,
            .closed = true,
            .seeds = {{seed_, seed}}};
  }

  const SurfaceMesh& mesh_;
  Vec3 up_;
  double rise_;
  double tolerance_;
  std::deque<Ring> rings_;
  std::vector<int> seen_;
  int seed_ = kNone;  ///< A triangle above the first link of the ring that starts at this point.
  Vec3 seed_point_;
};

}  // namespace

Loft follow_loft(const SurfaceMesh& mesh, const FirstStep& first, double tolerance) {
  return Lofter(mesh, first, tolerance).run(first.half_edge);
}

}  // namespace trueup::walls
