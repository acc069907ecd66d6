#include "history/sizing/edge_points.hpp"

#include "history/sizing/dimensions.hpp"

namespace trueup::history {
namespace {

/// A point, as it is pinned down along one direction after another.
class Pin {
 public:
  Pin(const Skeleton& skeleton, const Vec3& point) : skeleton_(skeleton), point_(point) {}

  void along_to(Vec3 direction, Linear place) {
    constexpr double kLeastAngle = 0.05;
    if (std::abs(skeleton_.system.value(place) - dot(direction, point_)) > 4 * skeleton_.target.clearance()) return;
    for (const auto& [known, its_place] : basis_) {
      place.add(its_place, -dot(direction, known));
      direction = reject(direction, known);
    }
    if (norm(direction) > kLeastAngle) basis_.emplace_back(normalized(direction), (1 / norm(direction)) * place);
  }

  void onto(std::span<const FaceId> faces) {
    for (const bool flat : {true, false})
      for (const FaceId face : faces)
        if (const Side* side = side_of(face); side != nullptr && is_plane(side->surface) == flat) {
          const Vec3 normal = tidy(offset_from(side->surface, point_).normal);
          along_to(normal, skeleton_.support(*side, point_, normal));
        }
  }

  /// Keeps it beside the axis of a round face.
  void beside(std::span<const FaceId> faces, const Vec3& direction) {
    for (const FaceId face : faces)
      if (const auto centre =
              side_of(face) != nullptr ? skeleton_.centre_along(*side_of(face), direction) : std::nullopt)
        along_to(direction, *centre);
  }

  Point3 finish() {
    for (const Vec3& axis : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}})
      along_to(axis, Linear::number(rounded(dot(axis, point_), skeleton_.target.tolerance())));
    Point3 point;
    for (const auto& [direction, place] : basis_) point = moved(point, direction, place);
    return point;
  }

  static Vec3 tidy(const Vec3& v) {
    const Vec3 round{std::round(v.x), std::round(v.y), std::round(v.z)};
    return norm(round - v) < 1e-3 ? round : v;
  }

 private:
  const Side* side_of(FaceId face) const {
    const auto found = skeleton_.side_of.find(face);
    return found == skeleton_.side_of.end() ? nullptr : &skeleton_.sides[found->second];
  }

  const Skeleton& skeleton_;
  Vec3 point_;
  std::vector<std::pair<Vec3, Linear>> basis_;
};

/// The middle of a line; and of an arc, a point that lies along an axis from its centre if there is one.
double parameter_on(const Skeleton& skeleton, const Curve& curve) {
  const double middle = (curve.first + curve.last) / 2;
  const auto* circle = std::get_if<Ellipse>(&curve.shape);
  if (circle == nullptr) return middle;
  for (const Vec3& axis : {skeleton.pose.x, skeleton.pose.y, -skeleton.pose.x, -skeleton.pose.y, skeleton.pose.z}) {
    const double t = wrapped(circle->angle_of(circle->frame.origin + axis), curve.first);
    if (std::abs(dot(axis, circle->frame.z)) < 1e-6 && std::abs(t - middle) < 0.3 * (curve.last - curve.first))
      return t;
  }
  return middle;
}

Point3 point_on(const Skeleton& skeleton, const SharpEdge& sharp) {
  const Curve& curve = sharp.edge.curve;
  const double t = parameter_on(skeleton, curve);
  const Vec3 tangent = Pin::tidy(skeleton.direction_in(normalized(curve.slope(t))));
  const std::array faces{sharp.edge.left, sharp.edge.right};
  Pin pin(skeleton, skeleton.pose.local(curve.at(t)));
  pin.onto(faces);
  if (!curve.is_line()) {
    pin.beside(faces, tangent);
    return pin.finish();
  }
  Linear middle;
  for (const int end : {0, 1}) {
    Pin corner(skeleton, skeleton.pose.local(curve.at_share(end)));
    corner.onto(sharp.ends[end]);
    corner.beside(sharp.ends[end], tangent);
    middle.add(along(tangent, corner.finish()), 0.5);
  }
  pin.along_to(tangent, middle);
  return pin.finish();
}

}  // namespace

std::vector<BrokenEdge> edge_points(const Skeleton& skeleton, const Finish& finish) {
  std::map<int, std::pair<double, const SharpEdge*>> best;
  for (const SharpEdge& sharp : finish.edges) {
    const Curve& curve = sharp.edge.curve;
    const bool is_tied = skeleton.side_of.contains(sharp.edge.left) && skeleton.side_of.contains(sharp.edge.right);
    const double worth =
        norm(curve.at_share(0.5) - curve.at_share(0)) * (curve.is_line() ? 10 : 1) * (is_tied ? 100 : 1);
    if (auto& entry = best[sharp.run]; worth > 1.001 * entry.first) entry = {worth, &sharp};
  }
  std::vector<BrokenEdge> points;
  for (const auto& [run, entry] : best)
    if (entry.second != nullptr) points.push_back({point_on(skeleton, *entry.second), entry.second->chain});
  return points;
}

}  // namespace trueup::history
