#include "solve/objective.hpp"

#include "run/parallel.hpp"
#include "solve/offset.hpp"

namespace trueup::solve {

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
