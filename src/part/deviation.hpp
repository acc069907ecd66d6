#pragma once

#include <algorithm>
#include <cmath>

#include "part/part.hpp"

namespace trueup {

struct Distances {
  double largest = 0;
  double squares = 0;
  double weight = 0;

  void add(double distance, double share) {
    largest = std::isnan(distance) ? INFINITY : std::max(largest, distance);
    squares += share * distance * distance;
    weight += share;
  }
  void add(const Distances& more) {
    largest = std::max(largest, more.largest);
    squares += more.squares;
    weight += more.weight;
  }
  double rms() const { return weight > 0 ? std::sqrt(squares / weight) : 0; }
};

struct FaceDeviation {
  Distances vertices;  ///< From the mesh's vertices to the surface.
  Distances forward;   ///< From the triangles to the surface, by area.
  Distances backward;  ///< From the surface and its edges' curves to the triangles, by area.
  Vec3 worst_place;    ///< Near where the larger of those two is largest.
  double slide = 0;    ///< The farthest that an edge lies from its chain, on the mesh or off it.
};

double distance_to_triangle(const Vec3& point, const std::array<Vec3, 3>& corners);

/// The nearest point of a face's surface to one on or near its triangle number `i`.
Vec3 foot_on(const Face& face, size_t i, const Vec3& point);

FaceDeviation measure_deviation(const Part& part, const Face& face);

}  // namespace trueup
