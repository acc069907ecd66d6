#pragma once

#include <random>
#include <string_view>

#include "trueup/convert.hpp"
#include "trueup/primitives.hpp"

namespace trueup::test {

/// A mesh, and the planes and cylinders that it lies on. Each one's origin is in the middle of its face.
struct Exact {
  Mesh mesh;
  std::vector<Primitive> surfaces;
};

/// What lies behind all the planes.
Mesh polyhedron(const std::vector<Plane>& planes);

int count_in(std::string_view text, std::string_view word);

/// The random choices of one draw.
class Dice {
 public:
  explicit Dice(unsigned seed) : seed_(seed), engine_(seed) {}

  unsigned seed() const { return seed_; }
  double between(double low, double high) { return std::uniform_real_distribution(low, high)(engine_); }
  double one_of(std::initializer_list<double> values) { return values.begin()[engine_() % values.size()]; }

  /// Each surface tilted, shifted and widened by up to so much.
  std::vector<Plane> spoilt(std::vector<Plane> planes, double tilt, double shift);
  Mesh spoilt(const Exact& exact, double tilt, double shift);

  Mesh posed(Mesh mesh);
  Cloud points_on(const Mesh& mesh, int count, double noise);

 private:
  Vec3 direction();
  Vec3 tilted(const Vec3& axis, double most);

  unsigned seed_;
  std::mt19937 engine_;
};

}  // namespace trueup::test
