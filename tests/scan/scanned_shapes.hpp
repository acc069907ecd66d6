#pragma once

#include "scan/sample/samples.hpp"
#include "support/labelled_mesh.hpp"
#include "support/scanning.hpp"

namespace trueup::test {

/// Radius 8, about the origin.
inline Field ball_field() {
  return {[](const Vec3& p) { return norm(p) - 8; }, {-8, -8, -8}, {8, 8, 8}};
}

/// Radius 6, from z = -6 to 6.
inline Field peg_field() {
  return {[](const Vec3& p) { return std::max(std::hypot(p.x, p.y) - 6, std::abs(p.z) - 6); }, {-6, -6, -6}, {6, 6, 6}};
}

/// Radii 8 and 3, about z.
inline Field ring_field() {
  return {[](const Vec3& p) { return std::hypot(std::hypot(p.x, p.y) - 8, p.z) - 3; }, {-11, -11, -3}, {11, 11, 3}};
}

inline scan::Samples scanned(const Field& field, const Scanner& scanner) {
  return scan::samples_of(linked(scan_mesh(field, scanner)));
}

}  // namespace trueup::test
