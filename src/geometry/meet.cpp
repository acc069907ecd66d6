#include "geometry/meet.hpp"

#include "geometry/intersect.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/small_matrix.hpp"

namespace trueup {
namespace {

constexpr int kMostSteps = 14;
/// A step ignores the directions in which the surfaces part by less than the root of this.
constexpr double kDamping = 2e-4;
/// Shares of the stride.
constexpr double kSettled = 1e-11;
constexpr double kProbe = 1e-4;
/// Tubes continue each other if their radii and spines agree to this share of a radius.
constexpr double kSameTube = 0.3;
constexpr double kWidestMismatch = 3.5 * kDegree;
/// A border may lie anywhere that two surfaces are within so many tolerances of each other.
constexpr double kBandTolerances = 8;

/// The nearest point of a cylinder's or a torus's spine, and its direction there.
std::optional<Axis> spine_of(const Primitive& surface, const Vec3& point) {
  if (const auto* cylinder = std::get_if<Cylinder>(&surface))
    return Axis{Axis{cylinder->origin, cylinder->axis}.foot(point), cylinder->axis};
  const auto* torus = std::get_if<Torus>(&surface);
  if (torus == nullptr) return std::nullopt;
  const Vec3 out = normalized(reject(point - torus->origin, torus->axis));
  return Axis{torus->origin + torus->major_radius * out, cross(torus->axis, out)};
}

/// How two surfaces differ in direction about a point. Where one tube continues another, their normals agree all along
/// the crest, so it is their spines that are compared.
class Mismatch {
 public:
  Mismatch(const Primitive& a, const Primitive& b, const Vec3& point) : a_(a), b_(b) {
    const auto one = spine_of(a, point);
    const auto other = spine_of(b, point);
    const double near = kSameTube * radius_of(a);
    of_spines_ = one && other && std::abs(radius_of(a) - radius_of(b)) < near &&
                 norm(one->origin - other->origin) < near && norm(cross(one->direction, other->direction)) < 0.5;
  }

  Vec3 at(const Vec3& point) const {
    const Vec3 one = of_spines_ ? spine_of(a_, point)->direction : offset_from(a_, point).normal;
    const Vec3 other = of_spines_ ? spine_of(b_, point)->direction : offset_from(b_, point).normal;
    return one - std::copysign(1, dot(one, other)) * other;
  }

  /// By the point's coordinates, and the size of all that: the difference of the curvatures.
  std::pair<Matrix3, double> slopes(const Vec3& point, double probe) const {
    const Vec3 here = at(point);
    const Matrix3 all{{(at(point + Vec3{probe, 0, 0}) - here) / probe, (at(point + Vec3{0, probe, 0}) - here) / probe,
                       (at(point + Vec3{0, 0, probe}) - here) / probe}};
    return {all, std::hypot(norm(all.rows[0]), norm(all.rows[1]), norm(all.rows[2]))};
  }

 private:
  const Primitive& a_;
  const Primitive& b_;
  bool of_spines_;
};

}  // namespace

Meeting meet(std::span<const Primitive> surfaces, std::span<const Contact> contacts, Vec3 start, double stride) {
  // The surfaces count for more, so that a contact that is slightly off does not pull the point from them.
  constexpr double kContactWeight = 0.03;
  std::vector<Mismatch> mismatches;
  mismatches.reserve(contacts.size());
  for (const auto& [a, b] : contacts) mismatches.emplace_back(surfaces[a], surfaces[b], start);
  Vec3 point = start;
  for (int i = 0; i < kMostSteps; ++i) {
    NormalEquations<3> equations;
    for (const Primitive& surface : surfaces) {
      const auto [distance, normal] = offset_from(surface, point);
      equations.add({normal.x, normal.y, normal.z}, -distance);
    }
    for (const Mismatch& mismatch : mismatches) {
      const auto [slopes, steepness] = mismatch.slopes(point, kProbe * stride);
      const Vec3 here = mismatch.at(point);
      for (int k = 0; k < 3 && steepness > 0; ++k)
        equations.add({slopes.rows[0][k], slopes.rows[1][k], slopes.rows[2][k]}, -here[k],
                      kContactWeight / square(steepness));
    }
    const auto solved = equations.solve(0, kDamping).value_or(std::array<double, 3>{});
    const Vec3 step{solved[0], solved[1], solved[2]};
    if (!(norm(step) > kSettled * stride)) break;
    point += std::min(1.0, stride / norm(step)) * step;
  }
  return {point, gap_at(surfaces, point)};
}

bool touch_near(const Primitive& a, const Primitive& b, const Vec3& point, double tolerance, double reach) {
  const Mismatch mismatch(a, b, point);
  const double steepness = mismatch.slopes(point, kProbe * reach).second;
  if (!(steepness > 0)) return false;
  const double farthest = reach + std::sqrt(2 * kBandTolerances * tolerance / steepness);
  const std::array surfaces{a, b};
  const std::array contacts{Contact{0, 1}};
  const Meeting found = meet(surfaces, contacts, point, farthest);
  // A tight surface that is off by the tolerance turns its normals too, and has few points to fix it.
  const double turn = 2 * tolerance / std::min(radius_of(a), radius_of(b));
  return (turn > kWidestMismatch ? 1 : 2) * found.gap <= tolerance && norm(found.point - point) <= farthest &&
         norm(cross(offset_from(a, found.point).normal, offset_from(b, found.point).normal)) <
             kWidestMismatch + std::min(turn, 2 * kWidestMismatch);
}

}  // namespace trueup
