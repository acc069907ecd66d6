#include "part/swept_faces.hpp"

#include "geometry/direct_fit.hpp"
#include "part/profile.hpp"

namespace trueup {
namespace {

constexpr size_t kCirclePoints = 5;
constexpr size_t kMostMotions = 16;

/// The directions and axes that a face's own triangles, its edges and its neighbours suggest.
class Motions {
 public:
  Motions(const Part& part, const Face& face)
      : part_(part), centre_(part.mesh.corners(part_.triangles_of(face)[0])[0]) {
    for (const Loop& loop : face.loops)
      for (const Coedge& coedge : loop) {
        const Edge& edge = part.edges[coedge.edge];
        if (const FaceId other = coedge.forward ? edge.right : edge.left; other && part.faces[other].primitive)
          add_neighbour(*part.faces[other].primitive, part.chain_of(edge));
        add_circle(part.chain_of(edge));
        add_line(part.chain_of(edge));
      }
    Matrix3 normals;
    for (const int t : part_.triangles_of(face))
      normals.add_outer(part.mesh.area_vector(t), normalized(part.mesh.area_vector(t)));
    all_.push_back({Frame::about(centre_, eigenpairs(normals).vectors[0])});
    std::ranges::stable_partition(all_, [](const Motion& motion) { return !motion.revolves; });
  }

  const std::vector<Motion>& all() const { return all_; }

 private:
  void add_neighbour(const Primitive& surface, const std::vector<Vec3>& chain) {
    const auto axis = axis_of(surface);
    // A cap's edge is curved, and a plane that only runs on along the profile has a straight one.
    if (const auto* plane = std::get_if<Plane>(&surface); plane != nullptr && chain.size() > 2)
      add({centre_, plane->axis}, false);
    if (std::holds_alternative<Cylinder>(surface)) add(*axis, false);
    if (axis) add(*axis, true);
  }

  void add_line(const std::vector<Vec3>& chain) {
    const Axis line{chain[0], normalized(chain.back() - chain[0])};
    if (chain[0] != chain.back() &&
        std::ranges::all_of(chain, [&](const Vec3& p) { return line.distance(p) < 4 * part_.precision.noise; }))
      add(line, false);
  }

  void add_circle(const std::vector<Vec3>& chain) {
    if (chain.size() < kCirclePoints) return;
    const Plane plane = fit_plane(chain);
    const auto circle = fit_cylinder(chain, plane.axis);
    if (circle &&
        std::max(largest_distance(plane, chain), largest_distance(*circle, chain)) < 4 * part_.precision.noise)
      add({circle->origin, circle->axis}, true);
  }

  void add(const Axis& axis, bool revolves) {
    const Precision& precision = part_.precision;
    const auto is_same = [&](const Motion& known) {
      return known.revolves == revolves &&
             norm(cross(known.frame.z, axis.direction)) * precision.size < precision.loose &&
             (!revolves || axis.distance(known.frame.origin) < precision.loose);
    };
    if (all_.size() < kMostMotions && std::ranges::none_of(all_, is_same))
      all_.push_back({Frame::about(revolves ? axis.foot(centre_) : centre_, axis.direction), revolves});
  }

  const Part& part_;
  Vec3 centre_;
  std::vector<Motion> all_;
};

/// Turns a revolution's frame so that its angles start in the face's widest gap. False if triangles cross there.
bool start_in_gap(const Part& part, const Face& face, Motion& motion) {
  const auto angles_of = [&](int t) {
    std::vector<double> angles;
    for (const Vec3& corner : part.mesh.corners(t))
      if (motion.section(corner).x > part.precision.loose) angles.push_back(motion.travel(corner));
    return angles;
  };
  std::vector<double> all{0};
  for (const int t : part.triangles_of(face)) std::ranges::copy(angles_of(t), std::back_inserter(all));
  std::sort(all.begin() + 1, all.end());
  all[0] = all.back() - kTurn;
  std::pair<double, double> widest;
  for (size_t i = 1; i < all.size(); ++i) widest = std::max(widest, {all[i] - all[i - 1], (all[i] + all[i - 1]) / 2});
  motion.frame = Frame::about(motion.frame.origin, motion.frame.z, motion.frame.radial(widest.second));
  return std::ranges::none_of(part.triangles_of(face), [&](int t) {
    const std::vector<double> angles = angles_of(t);
    return !angles.empty() && std::ranges::max(angles) - std::ranges::min(angles) > kPi;
  });
}

FittedSpline surface_of(const Part& part, const Face& face, Motion motion, Profile profile) {
  const bool closed = motion.revolves ? !start_in_gap(part, face, motion) : profile.closed;
  const Sweep sweep{motion, std::move(profile.curve)};
  const double reach = 2 * part.precision.size;
  const Vec2 low = sweep.parameters(sweep.profile.knots.front(), motion.revolves ? 0 : -reach);
  const Vec2 high = sweep.parameters(sweep.profile.knots.back(), motion.revolves ? kTurn : reach);
  FittedSpline fit{{.knots = {{{low.x, low.x, high.x, high.x}, {low.y, low.y, high.y, high.y}}},
                    .closed = closed,
                    .degrees = {1, 1},
                    .has_seam = closed,
                    .sweep = sweep}};
  fit.samples.reserve(part.triangles_of(face).size());
  for (const int t : part.triangles_of(face)) {
    const Vec3 centre = mean_of<Vec3>(part.mesh.corners(t));
    fit.samples.push_back(
        {centre, sweep.parameters(sweep.nearest(motion.section(centre)), motion.travel(centre)), false});
  }
  return fit;
}

}  // namespace

std::shared_ptr<const FittedSpline> fit_swept_face(const Part& part, const Face& face) {
  const Motions motions(part, face);
  std::optional<std::pair<Motion, Profile>> best;
  for (const Motion& motion : motions.all()) {
    auto profile = find_profile(part, face, motion);
    if (!profile || (profile->closed && motion.revolves) || (best && profile->error >= best->second.error)) continue;
    best.emplace(motion, std::move(*profile));
    if (best->second.error == 0) break;
  }
  return best ? std::make_shared<const FittedSpline>(surface_of(part, face, best->first, std::move(best->second)))
              : nullptr;
}

}  // namespace trueup
