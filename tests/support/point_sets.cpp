#include "support/point_sets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "geometry/primitive_ops.hpp"

namespace trueup::test {

PointSet::PointSet(double noise, unsigned seed, const Vec3& shift) : noise_(noise), engine_(seed), shift_(shift) {}

double PointSet::between(double low, double high) { return std::uniform_real_distribution(low, high)(engine_); }

void PointSet::add_point(const std::string& name, const Primitive& surface, const Vec3& on_it) {
  std::normal_distribution<double> normal;
  const Vec3 point = on_it + noise_ * Vec3{normal(engine_), normal(engine_), normal(engine_)};
  squares_ += square(distance_to(surface, point));
  ++count_;
  if (patches_.empty() || patches_.back().name != name) patches_.push_back({name});
  const Vec3 p = posed(point);
  patches_.back().coordinates.insert(patches_.back().coordinates.end(), {p.x, p.y, p.z});
}

PointSet& PointSet::add(const std::string& name, const Plane& plane, double reach, int count) {
  const Frame frame = Frame::about(plane.origin, plane.axis);
  for (int i = 0; i < count; ++i) {
    const Vec2 at{between(-reach, reach), between(-reach, reach)};
    add_point(name, plane, frame.origin + at.x * frame.x + at.y * frame.y);
  }
  return *this;
}

PointSet& PointSet::add(const std::string& name, const Cylinder& cylinder, double reach, double sweep, int count) {
  return add(name, Cone{cylinder.origin, cylinder.axis, cylinder.radius, 0}, reach, sweep, count);
}

PointSet& PointSet::add(const std::string& name, const Cone& cone, double reach, double sweep, int count) {
  const Frame frame = Frame::about(cone.origin, cone.axis);
  for (int i = 0; i < count; ++i) {
    const Vec2 at{between(0, sweep), between(-reach, reach)};
    add_point(name, cone,
              frame.origin + at.y * frame.z + (cone.radius + at.y * std::tan(cone.half_angle)) * frame.radial(at.x));
  }
  return *this;
}

PointSet& PointSet::add(const std::string& name, const Sphere& sphere, double cap, int count) {
  for (int i = 0; i < count; ++i) {
    const Vec2 at{between(0, kTurn), std::acos(between(std::cos(cap), 1))};
    const Vec3 out{std::sin(at.y) * std::cos(at.x), std::sin(at.y) * std::sin(at.x), std::cos(at.y)};
    add_point(name, sphere, sphere.origin + sphere.radius * out);
  }
  return *this;
}

PointSet& PointSet::add(const std::string& name, const Torus& torus, double tube_sweep, double sweep, int count) {
  const Frame frame = Frame::about(torus.origin, torus.axis);
  for (int i = 0; i < count; ++i) {
    const Vec2 at{between(0, sweep), between(0, tube_sweep)};
    add_point(name, torus,
              frame.origin + (torus.major_radius + torus.radius * std::cos(at.y)) * frame.radial(at.x) +
                  torus.radius * std::sin(at.y) * frame.z);
  }
  return *this;
}

double PointSet::true_rms() const { return std::sqrt(squares_ / count_); }

std::string PointSet::csv() const {
  std::string text = "patch,x,y,z\n";
  for (const Patch& patch : patches_)
    for (size_t i = 0; i < patch.coordinates.size(); i += 3)
      text += fmt::format("{},{}\n", patch.name, fmt::join(std::span(patch.coordinates).subspan(i, 3), ","));
  return text;
}

std::string statuses_of(const std::vector<ConstraintReport>& constraints) {
  std::string letters;
  for (const ConstraintReport& constraint : constraints) letters += to_string(constraint.status)[0];
  return letters;
}

}  // namespace trueup::test
