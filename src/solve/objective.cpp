#include "solve/objective.hpp"

#include "geometry/parallel.hpp"
#include "solve/offset.hpp"

namespace trueup::solve {
namespace {

/// Points are summed in runs of this many, so the sums do not depend on the number of threads.
constexpr size_t kRun = 1 << 14;

template <int N>
Quadratic expand_run(const Element& surface, std::span<const Vec3> points, double size) {
  const SurfaceOffset offset(surface);
  const Variables variables(surface, size);
  Quadratic sum;
  Slope slope;
  for (const Vec3& point : points) {
    const double distance = offset.at(point, slope);
    sum.add(distance, variables.gradient(slope), N);
  }
  return sum;
}

/// Most points lie on planes, which need no roots.
Quadratic expand_plane_run(const Element& plane, std::span<const Vec3> points, double size) {
  const Frame frame = Frame::about(plane.origin, plane.axis);
  Quadratic sum;
  for (const Vec3& point : points) {
    const Vec3 p = frame.local(point);
    sum.add(p.z, {p.x * (1 / size), p.y * (1 / size), -1}, 3);
  }
  return sum;
}

}  // namespace

double sum_of_squares(const Element& surface, std::span<const Vec3> points) {
  const SurfaceOffset offset(surface);
  double sum = 0;
  for (const Vec3& point : points) sum += square(offset.at(point));
  return sum;
}

Quadratic expand_squares(const Element& surface, std::span<const Vec3> points, double size) {
  // By ElementType, with its number of variables.
  constexpr std::array kExpanders{expand_plane_run, expand_run<5>, expand_run<6>,
                                  expand_run<4>,    expand_run<7>, expand_run<kMostVariables>};
  const auto expand = kExpanders[static_cast<int>(surface.type)];
  if (points.size() <= kRun) return expand(surface, points, size);
  Quadratics runs((points.size() + kRun - 1) / kRun);
  parallel_for(count_of(runs), [&](int i) {
    runs[i] = expand(surface, points.subspan(i * kRun, std::min(kRun, points.size() - i * kRun)), size);
  });
  Quadratic sum;
  for (const Quadratic& run : runs) sum.add(run);
  return sum;
}

std::vector<std::vector<Vec3>> assign_to_nearest(const Model& model, int faces, std::span<const Vec3> points) {
  std::vector<SurfaceOffset> offsets;
  offsets.reserve(faces);
  for (int id = 0; id < faces; ++id) offsets.emplace_back(model[id]);
  std::vector<std::vector<Vec3>> assigned(faces);
  for (const Vec3& point : points) {
    std::pair<double, int> nearest{INFINITY, 0};
    for (int id = 0; id < faces; ++id) nearest = std::min(nearest, {std::abs(offsets[id].at(point)), id});
    assigned[nearest.second].push_back(point);
  }
  return assigned;
}

Objective::Objective(const Model& start, std::vector<Samples> samples, Distance distance,
                     std::span<const Vec3> unassigned, int faces)
    : samples_(std::move(samples)),
      moments_(samples_.size()),
      unassigned_(unassigned),
      faces_(unassigned.empty() ? 0 : faces),
      mass_(count_of(unassigned)) {
  for (const Samples& some : samples_) mass_ += some.weight * count_of(some.points);
  if (distance == Distance::euclidean) return;
  parallel_for(count_of(samples_), [&](int id) {
    if (!samples_[id].points.empty())
      moments_[id].emplace(start[id], samples_[id].points, distance == Distance::faithful);
  });
}

double Objective::cost(const Model& model) const {
  const auto assigned = assign_to_nearest(model, faces_, unassigned_);
  double cost = 0;
  for (int id = 0; id < count_of(samples_); ++id) {
    const auto& [points, weight] = samples_[id];
    cost += weight * (moments_[id] ? moments_[id]->cost(model[id]) : sum_of_squares(model[id], points));
    if (id < faces_) cost += weight * sum_of_squares(model[id], assigned[id]);
  }
  return cost;
}

Quadratics Objective::expand(const Model& model) const {
  const auto assigned = assign_to_nearest(model, faces_, unassigned_);
  Quadratics costs(model.count());
  parallel_for(count_of(samples_), [&](int id) {
    const auto& [points, weight] = samples_[id];
    if (!points.empty())
      costs[id] = moments_[id] ? moments_[id]->expand(model[id], model.size())
                               : expand_squares(model[id], points, model.size());
    if (id < faces_) costs[id].add(expand_squares(model[id], assigned[id], model.size()));
    costs[id].finish(weight);
  });
  return costs;
}

double Objective::resolution(const Model& model, double cost) const {
  const double blur = mass_ * square(model.precision());
  return blur + 2 * std::sqrt(blur * cost);
}

}  // namespace trueup::solve
