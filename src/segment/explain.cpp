#include "segment/explain.hpp"

#include <numeric>

#include "geometry/direct_fit.hpp"
#include "geometry/refine.hpp"
#include "geometry/runs.hpp"
#include "segment/evidence.hpp"
#include "segment/seed_fit.hpp"
#include "segment/simplify.hpp"

namespace trueup {
namespace {

/// Surfaces are screened on so many triangles.
constexpr size_t kSample = 24;
/// More would not move a fit, only slow it.
constexpr size_t kMostFitted = 400;
/// In reaches: how far a start may miss and be worth refining, and a fit and be worth pricing.
constexpr double kWorthRefining = 300;
constexpr double kWorthPricing = 3;
/// In sizes. A larger radius is a plane's noise.
constexpr double kLargestRadius = 100;
constexpr size_t kMostAxes = 6;

bool is_worth_proposing(const Primitive& surface, double size) {
  if (const auto* torus = std::get_if<Torus>(&surface); torus && torus->radius >= 2 * size) return false;
  if (const auto* cone = std::get_if<Cone>(&surface); cone && cone->half_angle >= kPi / 2) return false;
  return has_radii_below(surface, kLargestRadius * size);
}

std::vector<int> sample_of(std::span<const int> triangles, size_t most = kSample) {
  std::vector<int> sample;
  const size_t count = std::min(most, triangles.size());
  sample.reserve(count);
  for (size_t i = 0; i < count; ++i) sample.push_back(triangles[i * triangles.size() / count]);
  return sample;
}

/// The narrowest cone about an axis that holds the points: that through the two on their outline's hull which lie to
/// either side of their middle.
Cone envelope_about(const Axis& axis, std::span<const Vec3> points) {
  constexpr int kMostSteps = 3;
  const auto height = [&](const Vec3& point) { return dot(point - axis.origin, axis.direction); };
  const double middle = height(mean_of(points));
  Cone cone = fit_cone(points, axis);
  for (int step = 0; step < kMostSteps; ++step) {
    std::array<std::pair<double, const Vec3*>, 2> outermost{{{-INFINITY, nullptr}, {-INFINITY, nullptr}}};
    for (const Vec3& point : points) {
      auto& side = outermost[height(point) > middle ? 1 : 0];
      if (const double offset = offset_from(cone, point).distance; offset > side.first) side = {offset, &point};
    }
    if (outermost[0].second == nullptr || outermost[1].second == nullptr) break;
    cone = fit_cone(std::array{*outermost[0].second, *outermost[1].second}, axis);
  }
  return cone;
}

class Explainer {
 public:
  Explainer(const Partition& partition, const Cost& cost, std::span<const int> triangles)
      : partition_(partition),
        cost_(cost),
        triangles_(triangles),
        sample_(sample_of(triangles)),
        few_(cost.mesh().points_of(sample_)) {}

  void try_from(const Primitive& start) {
    if (largest_distance(start, few_) > kWorthRefining * cost_.reach()) return;
    const Primitive rough = refine(start, few_, cost_.tolerances().noise);
    if (is_promising(rough)) offer(refine_robustly(rough, points(), cost_.tolerances().noise));
  }

  void try_simpler_than(const Primitive& surface) {
    if (is_plane(surface)) return;
    if (const Plane plane = fit_plane(few_); is_promising(plane)) try_from(plane);
    for (const Primitive& start : simpler_than(surface, few_)) try_from(start);
  }

  void try_about_neighbours() {
    for (const Axis& axis : axes()) {
      if (is_promising(fit_cylinder(few_, axis))) offer(fit_cylinder(points(), axis));
      if (const Cone cone = fit_cone(few_, axis); is_promising(cone)) {
        offer(fit_cone(points(), axis));
        if (largest_distance(cone, few_) > cost_.scatter()) try_from(cone);
      }
      if (const auto torus = fit_torus(few_, axis); torus && is_promising(*torus))
        offer(fit_torus(points(), axis).value_or(*torus));
    }
  }

  /// The cone or cylinder about each neighbour's axis that the vertices lie on or within.
  void try_envelopes() {
    for (const Axis& axis : axes()) {
      const Cone cone = envelope_about(axis, points());
      if (largest_distance(cone, few_) > cost_.depth_of_chords(cone)) continue;
      offer(cone);
    }
  }

  void try_every_type() {
    const Seed seed = seed_of(cost_.mesh(), sample_, triangles_, few_);
    for (const Shape shape : {Shape::cylinder, Shape::cone, Shape::sphere, Shape::torus})
      if (const SeedFit fit = fit_seed(seed, shape, cost_.tolerances().noise); is_near(fit.error))
        try_from(fit.surface);
  }

  /// Where facets were cut, only the creases between them still lie on the surface. False if there are none.
  bool keep_to_creases() {
    const FacetGraph& graph = cost_.graph();
    const SurfaceMesh& mesh = cost_.mesh();
    std::vector<int> vertices;
    for (const int t : triangles_)
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (const int other = mesh.across(h);
            other > t && graph.facet_of[other] != graph.facet_of[t] && std::ranges::binary_search(triangles_, other))
          vertices.insert(vertices.end(), {mesh.from(h), mesh.to(h)});
    sort_unique(vertices);
    points_.clear();
    few_.clear();
    for (const int v : sample_of(vertices, kMostFitted)) points_.push_back(mesh.vertices[v]);
    for (const int v : sample_of(vertices)) few_.push_back(mesh.vertices[v]);
    return !vertices.empty();
  }

  /// A few creases do not fix a surface, so a start that they agree with stays as it is.
  void try_on_creases(const Primitive& start) {
    constexpr size_t kEnough = 8;
    if (is_plane(start)) return;
    if (is_promising(start)) offer(start);
    if (few_.size() < kEnough) return;
    try_from(start);
    try_simpler_than(start);
  }

  Proposal best() const { return best_; }

 private:
  const std::vector<Vec3>& points() {
    if (points_.empty() && triangles_.size() <= kSample) return few_;
    if (points_.empty()) points_ = cost_.mesh().points_of(sample_of(triangles_, kMostFitted));
    return points_;
  }
  const std::vector<Border>& borders() {
    if (!borders_) borders_ = partition_.borders_of(triangles_);
    return *borders_;
  }

  std::vector<Axis> axes() {
    std::vector<const Border*> round;
    for (const Border& border : borders())
      if (border.beyond->surface && axis_of(*border.beyond->surface)) round.push_back(&border);
    std::ranges::stable_sort(round, std::greater{}, &Border::length);
    std::vector<Axis> all(cost_.main_axes().begin(), cost_.main_axes().end());
    for (size_t i = 0; i < std::min(kMostAxes, round.size()); ++i) all.push_back(*axis_of(*round[i]->beyond->surface));
    std::vector<Axis> distinct;
    for (const Axis& axis : all) {
      const auto is_same = [&](const Axis& known) {
        const Vec3 foot = axis.foot(few_[0]);
        return known.distance(foot) + norm(cross(known.direction, axis.direction)) * axis.distance(few_[0]) <
               cost_.scatter();
      };
      if (std::ranges::none_of(distinct, is_same)) distinct.push_back(axis);
    }
    return distinct;
  }

  bool is_near(double error) const { return error <= kWorthPricing * cost_.reach(); }
  bool is_promising(const Primitive& surface) const { return is_near(largest_distance(surface, few_)); }

  void offer(const Primitive& surface) {
    if (!is_worth_proposing(surface, cost_.tolerances().size)) return;
    const SurfaceMesh& mesh = cost_.mesh();
    double agreement = 0;
    for (const int t : sample_)
      agreement += dot(offset_from(surface, mean_of<Vec3>(mesh.corners(t))).normal, mesh.area_vector(t));
    const Explanation face{surface, agreement < 0 ? -1.0 : 1.0};
    const double price = cost_.of_face(face, borders());
    const auto cost_with = [&](const Run& run) {
      double sum = run.number == 0 ? price : 0;
      for (int i = run.begin; i < run.end && sum < best_.cost; ++i) sum += cost_.of_triangle(face, triangles_[i]);
      return sum;
    };
    const std::vector<double> sums = map_runs(count_of(triangles_), cost_with);
    const double cost = std::accumulate(sums.begin(), sums.end(), 0.0);
    if (cost < best_.cost) best_ = {face, cost, cost - price};
  }

  const Partition& partition_;
  const Cost& cost_;
  std::span<const int> triangles_;
  std::vector<int> sample_;
  std::vector<Vec3> few_;  ///< The sample's vertices.
  std::vector<Vec3> points_;
  std::optional<std::vector<Border>> borders_;
  Proposal best_;
};

}  // namespace

Proposal explain(const Partition& partition, const Cost& cost, std::span<const int> triangles,
                 std::span<const Primitive> starts, Search search) {
  Explainer explainer(partition, cost, triangles);
  for (const Primitive& start : starts) {
    explainer.try_from(start);
    explainer.try_simpler_than(start);
  }
  // A face that was flat gains nothing by bending, unless it may be a chord.
  if (search == Search::wide || starts.size() != 1 || !is_plane(starts[0])) explainer.try_about_neighbours();
  if (search == Search::wide) explainer.try_every_type();
  if (cost.is_cut()) explainer.try_envelopes();
  if (cost.is_cut() && explainer.keep_to_creases()) {
    for (const Primitive& start : starts) explainer.try_on_creases(start);
    explainer.try_about_neighbours();
  }
  return explainer.best();
}

}  // namespace trueup
