#include "segment/explain.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/refine.hpp"
#include "segment/seed_fit.hpp"
#include "segment/simplify.hpp"

namespace trueup {
namespace {

/// Surfaces are screened on so many triangles.
constexpr size_t kSample = 24;
/// In reaches: how far a start may miss and be worth refining, and a fit and be worth pricing.
constexpr double kWorthRefining = 300;
constexpr double kWorthPricing = 3;
/// In sizes. A larger radius is a plane's noise.
constexpr double kLargestRadius = 100;
constexpr size_t kMostAxes = 6;

bool is_sound(const Primitive& surface, double size) {
  const auto in_range = [&](double radius) { return radius > 0 && radius < kLargestRadius * size; };
  if (const auto* torus = std::get_if<Torus>(&surface))
    return in_range(torus->radius) && torus->radius < 2 * size && in_range(std::abs(torus->major_radius));
  if (const auto* cone = std::get_if<Cone>(&surface))
    return in_range(cone->radius) && cone->half_angle > 0 && cone->half_angle < kPi / 2;
  return is_plane(surface) || in_range(radius_of(surface));
}

std::vector<int> sample_of(std::span<const int> triangles) {
  std::vector<int> sample;
  const size_t count = std::min(kSample, triangles.size());
  for (size_t i = 0; i < count; ++i) sample.push_back(triangles[i * triangles.size() / count]);
  return sample;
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
    std::vector<std::pair<double, Axis>> axes;
    for (const Border& border : borders())
      if (const auto axis = border.beyond->surface ? axis_of(*border.beyond->surface) : std::nullopt)
        axes.emplace_back(border.length, *axis);
    std::ranges::stable_sort(axes, std::greater{}, &std::pair<double, Axis>::first);
    for (size_t i = 0; i < std::min(kMostAxes, axes.size()); ++i) {
      const Axis& axis = axes[i].second;
      if (is_promising(fit_cylinder(few_, axis))) offer(fit_cylinder(points(), axis));
      if (const Cone cone = fit_cone(few_, axis); is_promising(cone)) {
        offer(fit_cone(points(), axis));
        if (largest_distance(cone, few_) > cost_.scatter()) try_from(cone);
      }
      if (const auto torus = fit_torus(few_, axis); torus && is_promising(*torus))
        offer(fit_torus(points(), axis).value_or(*torus));
    }
  }

  void try_every_type() {
    const Seed seed = seed_of(cost_.mesh(), sample_, triangles_, few_);
    for (const Shape shape : {Shape::cylinder, Shape::cone, Shape::sphere, Shape::torus})
      if (const SeedFit fit = fit_seed(seed, shape, cost_.tolerances().noise); is_near(fit.error))
        try_from(fit.surface);
  }

  Proposal best() const { return best_; }

 private:
  const std::vector<Vec3>& points() {
    if (triangles_.size() <= kSample) return few_;
    if (points_.empty()) points_ = cost_.mesh().points_of(triangles_);
    return points_;
  }
  const std::vector<Border>& borders() {
    if (!borders_) borders_ = partition_.borders_of(triangles_);
    return *borders_;
  }

  bool is_near(double error) const { return error <= kWorthPricing * cost_.reach(); }
  bool is_promising(const Primitive& surface) const { return is_near(largest_distance(surface, few_)); }

  void offer(const Primitive& surface) {
    if (!is_sound(surface, cost_.tolerances().size)) return;
    const SurfaceMesh& mesh = cost_.mesh();
    double agreement = 0;
    for (const int t : sample_)
      agreement += dot(offset_from(surface, mean_of<Vec3>(mesh.corners(t))).normal, mesh.area_vector(t));
    const Explanation face{surface, agreement < 0 ? -1.0 : 1.0};
    const double price = cost_.of_face(face, borders());
    double cost = price;
    for (size_t i = 0; i < triangles_.size() && cost < best_.cost; ++i) cost += cost_.of_triangle(face, triangles_[i]);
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
  return explainer.best();
}

}  // namespace trueup
