#pragma once

#include <functional>

#include "trueup/cloud.hpp"

namespace trueup::test {

/// A solid by its signed distance, which is negative inside, and a box that holds it.
struct Field {
  std::function<double(const Vec3&)> distance;
  Vec3 low;
  Vec3 high;
};

/// 60 x 40 x 8, with upright edges of radius 5, a row of three holes of diameter 5 at 15, and a bore of 12.
Field plate_field();

/// A bar whose top is a wave.
Field wave_field();

struct Scanner {
  double spacing = 0.4;
  double noise = 0.02;
  double waviness = 0;  ///< The standard deviation of errors that vary over several spacings.
  unsigned seed = 1;
};

/// A mesh from a skew grid, by marching tetrahedra, with its edges rounded.
Mesh scan_mesh(const Field& field, const Scanner& scanner);

/// Points at random places, with their normals.
Cloud scan_cloud(const Field& field, const Scanner& scanner);

}  // namespace trueup::test
