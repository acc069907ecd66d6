#include "io/polygon.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "io/limits.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

/// The polygon as seen along its mean normal, so that it runs anticlockwise.
std::vector<Vec2> flatten(const Mesh& mesh, std::span<const int> corners) {
  const auto offset = [&](size_t i) { return mesh.vertices[corners[i]] - mesh.vertices[corners[0]]; };
  Vec3 normal;
  for (size_t i = 2; i < corners.size(); ++i) normal += cross(offset(i - 1), offset(i));
  normal = normalized(normal);
  const Vec3 u = normalized(cross(normal, std::abs(normal.x) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
  const Vec3 v = cross(normal, u);
  std::vector<Vec2> points(corners.size());
  for (size_t i = 0; i < corners.size(); ++i) points[i] = {dot(offset(i), u), dot(offset(i), v)};
  return points;
}

/// Twice the signed area of a triangle, but 0 where only arithmetic parts it from a line.
double turn(const Vec2& a, const Vec2& b, const Vec2& c) {
  constexpr double kStraight = 1e-12;
  const double area = cross(b - a, c - a);
  return std::abs(area) <= kStraight * (dot(b - a, b - a) + dot(c - a, c - a)) ? 0 : area;
}

/// A polygon from which ears are cut.
class Ring {
 public:
  explicit Ring(std::vector<Vec2> points)
      : points_(std::move(points)), before_(points_.size()), after_(points_.size()) {
    const size_t n = points_.size();
    for (size_t i = 0; i < n; ++i) {
      before_[i] = (i + n - 1) % n;
      after_[i] = (i + 1) % n;
    }
    for (size_t i = 0; i < n; ++i) {
      if (!convex(i)) concave_.push_back(i);
    }
  }

  size_t before(size_t i) const { return before_[i]; }
  size_t after(size_t i) const { return after_[i]; }
  size_t concave_count() const { return concave_.size(); }

  /// Only a corner that is not convex can reach into an ear.
  bool is_ear(size_t i) const {
    const Vec2& a = points_[before_[i]];
    const Vec2& b = points_[i];
    const Vec2& c = points_[after_[i]];
    return convex(i) && std::ranges::none_of(concave_, [&](size_t other) {
             const Vec2& p = points_[other];
             return turn(c, a, p) >= 0 && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && p != a && p != b && p != c;
           });
  }

  void cut(size_t i) {
    after_[before_[i]] = after_[i];
    before_[after_[i]] = before_[i];
    std::erase_if(concave_, [&](size_t j) { return j == i || ((j == before_[i] || j == after_[i]) && convex(j)); });
  }

 private:
  bool convex(size_t i) const { return turn(points_[before_[i]], points_[i], points_[after_[i]]) > 0; }

  std::vector<Vec2> points_;
  std::vector<size_t> before_;
  std::vector<size_t> after_;
  std::vector<size_t> concave_;
};

}  // namespace

void add_polygon(Mesh& mesh, std::span<const int> corners) {
  if (corners.size() == 3) {
    mesh.triangles.push_back({corners[0], corners[1], corners[2]});
    return;
  }
  Ring ring(flatten(mesh, corners));
  if (ring.concave_count() > kMostConcaveCorners) {
    throw InputError(fmt::format("a face has more than {} corners that are not convex; export it as triangles",
                                 kMostConcaveCorners));
  }
  size_t corner = 1;
  bool tangled = false;  // A polygon that crosses itself runs out of ears; its rest is cut as it comes.
  for (size_t left = corners.size(); left >= 3; --left) {
    for (size_t tries = 0; !tangled && !ring.is_ear(corner); corner = ring.after(corner)) tangled = ++tries == left;
    mesh.triangles.push_back({corners[ring.before(corner)], corners[corner], corners[ring.after(corner)]});
    ring.cut(corner);
    corner = ring.after(corner);
  }
}

}  // namespace trueup::io
