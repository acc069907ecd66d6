#pragma once

#include <random>
#include <string>
#include <vector>

#include "geometry/vector_tools.hpp"
#include "trueup/fit.hpp"

namespace trueup::test {

/// Noisy points on true surfaces, all in one pose.
class PointSet {
 public:
  explicit PointSet(double noise, unsigned seed = 1, const Vec3& shift = {3, -2, 5});

  /// A square of this half width.
  PointSet& add(const std::string& name, const Plane& plane, double reach, int count = 300);
  /// Over `sweep` radians about the axis, and `reach` either way along it.
  PointSet& add(const std::string& name, const Cylinder& cylinder, double reach, double sweep = kTurn, int count = 300);
  PointSet& add(const std::string& name, const Cone& cone, double reach, double sweep = kTurn, int count = 300);
  /// A cap up to this angle from the top.
  PointSet& add(const std::string& name, const Sphere& sphere, double cap, int count = 300);
  /// From the outer equator over `tube_sweep` radians of the tube.
  PointSet& add(const std::string& name, const Torus& torus, double tube_sweep, double sweep = kTurn, int count = 300);

  const std::vector<Patch>& patches() const { return patches_; }
  Vec3 posed(const Vec3& point) const { return turned(point) + shift_; }
  /// Of all points from their true surfaces.
  double true_rms() const;
  std::string csv() const;

 private:
  static Vec3 turned(const Vec3& v) { return rotated(v, normalized(Vec3{1, 2, 3}), 0.7); }
  double between(double low, double high);
  void add_point(const std::string& name, const Primitive& surface, const Vec3& on_it);

  double noise_;
  std::mt19937 engine_;
  Vec3 shift_;
  std::vector<Patch> patches_;
  double squares_ = 0;
  int count_ = 0;
};

template <class Type>
const Type& shape_of(const Fit& fit, const std::string& name) {
  for (const Auxiliary& auxiliary : fit.auxiliaries)
    if (auxiliary.name == name) return std::get<Type>(auxiliary.shape);
  return std::get<Type>(std::ranges::find(fit.faces, name, &FittedFace::name)->shape);
}

/// One letter for each constraint: e, i or r.
std::string statuses_of(const std::vector<ConstraintReport>& constraints);

}  // namespace trueup::test
