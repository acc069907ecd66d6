#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solve/model.hpp"
#include "solve/moments.hpp"
#include "solve/point_sums.hpp"
#include "trueup/constraints.hpp"

namespace trueup::solve {

/// The points of one element; an auxiliary object has none.
struct Samples {
  std::span<const Vec3> points;
  double weight = 1;
};

/// The weighted sum of squared distances (Buonamici and Lapini, equation 5). It refers to the points.
class Objective {
 public:
  /// `samples` are by element. Each of the `unassigned` points counts for the surface nearest to it (equation 27),
  /// among the first `faces` elements; they need the Euclidean distance.
  Objective(const Model& start, std::vector<Samples> samples, Distance distance, std::span<const Vec3> unassigned = {},
            int faces = 0);

  double cost(const Model& model) const;
  /// Gauss-Newton's expansion about where the model stands.
  Quadratics expand(const Model& model) const;

  /// What rounding alone may change the cost by.
  double resolution(const Model& model, double cost) const;

 private:
  std::vector<Samples> samples_;
  std::vector<std::optional<Moments>> moments_;
  std::span<const Vec3> unassigned_;
  int faces_;
  double mass_ = 0;
};

/// The points by the nearest of the first `faces` elements.
std::vector<std::vector<Vec3>> assign_to_nearest(const Model& model, int faces, std::span<const Vec3> points);

}  // namespace trueup::solve
