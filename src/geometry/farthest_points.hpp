#pragma once

#include <optional>

#include "geometry/vector_tools.hpp"

namespace trueup {

/// Some of the points, each the farthest from those before it and from `avoided`.
inline std::vector<Vec3> farthest_points(std::span<const Vec3> points, int count, std::optional<Vec3> avoided = {}) {
  std::vector<double> nearest(points.size(), INFINITY);
  const auto avoid = [&](const Vec3& taken) {
    for (size_t i = 0; i < points.size(); ++i) nearest[i] = std::min(nearest[i], norm(points[i] - taken));
  };
  if (avoided) avoid(*avoided);
  std::vector<Vec3> chosen;
  while (count_of(chosen) < count)
    avoid(chosen.emplace_back(points[std::ranges::max_element(nearest) - nearest.begin()]));
  return chosen;
}

}  // namespace trueup
