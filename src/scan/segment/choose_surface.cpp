#include "scan/segment/choose_surface.hpp"

#include <numeric>

#include "geometry/direct_fit.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/refine.hpp"
#include "run/parallel.hpp"

namespace trueup::scan {
namespace {

/// In the order of Primitive: the parameters, and how many more it takes to make up for being the rarer type.
constexpr std::array kFreedom{3, 5, 6, 4, 7};
constexpr std::array kRarity{0.0, 0.5, 1.0, 1.5, 2.0};
/// The ways in which each can follow a bend.
constexpr std::array kBends{0, 2, 3, 2, 5};
/// What a parameter must take off the sum of squares, and off their mean, since no scan's errors are purely random.
constexpr double kPricePerParameter = 4;
constexpr double kMeanPricePerParameter = 0.035;
/// A start that is this many times worse than the best so far is not refined.
constexpr double kHopelessStart = 8;

constexpr double kAlike = 1.5 * kDegree;
constexpr double kLeastRadius = 0.8;  // spacings
constexpr double kMostRadius = 10;    // sizes
constexpr double kLeastRing = 0.08;   // tube radii
constexpr double kLeastLean = 0.2 * kDegree;

/// The algebraic fit shrinks a short arc.
std::optional<Circle2> nearest_circle(std::span<const Vec2> points) {
  constexpr int kSteps = 3;
  auto circle = fit_circle(points);
  for (int i = 0; circle && i < kSteps; ++i) {
    NormalEquations<3> equations;
    for (const Vec2& point : points)
      if (const double distance = norm(point - circle->centre); distance > 0) {
        const Vec2 out = (point - circle->centre) / distance;
        equations.add({out.x, out.y, 1}, distance - circle->radius);
      }
    const auto step = equations.solve(1e-9);
    if (!step) break;
    circle = {circle->centre + Vec2{(*step)[0], (*step)[1]}, circle->radius + (*step)[2]};
  }
  return circle;
}

std::optional<Cylinder> cylinder_along(const Vec3& direction, std::span<const Vec3> points) {
  const Frame frame = Frame::about(mean_of(points), direction);
  std::vector<Vec2> section;
  section.reserve(points.size());
  for (const Vec3& point : points) section.push_back({frame.local(point).x, frame.local(point).y});
  const auto circle = nearest_circle(section);
  if (!circle) return std::nullopt;
  return Cylinder{frame.origin + circle->centre.x * frame.x + circle->centre.y * frame.y, direction, circle->radius};
}

std::optional<Torus> torus_about(const Axis& axis, std::span<const Vec3> points) {
  std::vector<Vec2> profile;
  profile.reserve(points.size());
  for (const Vec3& point : points) profile.push_back({axis.distance(point), dot(point - axis.origin, axis.direction)});
  const auto tube = nearest_circle(profile);
  if (!tube) return std::nullopt;
  return Torus{axis.origin + tube->centre.y * axis.direction, axis.direction, tube->radius, tube->centre.x};
}

std::optional<Sphere> sphere_on(const Axis& axis, std::span<const Vec3> points) {
  const Vec3 foot = axis.foot(mean_of(points));
  NormalEquations<2> equations;
  for (const Vec3& point : points)
    equations.add({2 * dot(point - foot, axis.direction), 1}, dot(point - foot, point - foot));
  const auto x = equations.solve();
  return x ? std::optional(Sphere{foot + (*x)[0] * axis.direction, std::sqrt((*x)[1] + square((*x)[0]))})
           : std::nullopt;
}

/// Where two fillets end in a corner, a ball lies about the point at which their axes cross.
std::optional<Sphere> ball_between(const Axis& a, const Axis& b, std::span<const Vec3> points) {
  const Vec3 across = reject(a.direction, b.direction);
  if (norm(across) < kAlike) return std::nullopt;
  const Vec3 nearest = a.origin + dot(b.origin - a.origin, across) / dot(across, across) * a.direction;
  Sphere ball{mix(nearest, b.foot(nearest), 0.5)};
  for (const Vec3& point : points) ball.radius += norm(point - ball.origin) / count_of(points);
  return b.distance(nearest) < kLeastRing * ball.radius ? std::optional(ball) : std::nullopt;
}

Plane plane_along(const Vec3& direction, std::span<const Vec3> points) {
  const Frame frame = Frame::about(mean_of(points), direction);
  Vec2 doubled;
  for (const Vec3& point : points) {
    const Vec3 p = frame.local(point);
    doubled += Vec2{p.x * p.x - p.y * p.y, 2 * p.x * p.y};
  }
  return {frame.origin, cross(direction, frame.radial(std::atan2(doubled.y, doubled.x) / 2))};
}

/// The fillet between two planes, which has only its radius free.
std::optional<Cylinder> fillet_between(const Plane& a, const Plane& b, std::span<const Vec3> points) {
  constexpr double kLeastSine = 0.1;
  constexpr int kSteps = 6;
  const Vec3 middle = mean_of(points);
  const Vec3 along = cross(a.axis, b.axis);
  if (norm(along) < kLeastSine) return std::nullopt;
  const Vec2 heights{offset_from(a, middle).distance, offset_from(b, middle).distance};
  // The steps that rise by 1 above one plane and stay level with the other.
  const Vec3 from_a = cross(b.axis, along) / dot(along, along);
  const Vec3 from_b = cross(along, a.axis) / dot(along, along);
  const Vec3 edge = middle - heights.x * from_a - heights.y * from_b;
  const Vec3 inward = std::copysign(1, heights.x) * from_a + std::copysign(1, heights.y) * from_b;
  Cylinder fillet{edge, normalized(along), norm(middle - edge) / (norm(inward) - 1)};
  for (int step = 0; step < kSteps && fillet.radius > 0; ++step) {
    fillet.origin = edge + fillet.radius * inward;
    Vec2 sums;
    for (const Vec3& point : points) {
      const auto [distance, normal] = offset_from(fillet, point);
      const double slope = dot(normal, inward) + 1;
      sums += slope * Vec2{distance, slope};
    }
    fillet.radius += sums.x / sums.y;
  }
  fillet.origin = edge + fillet.radius * inward;
  return fillet.radius > 0 ? std::optional(fillet) : std::nullopt;
}

/// A cylinder may be a piece of a wide torus: its spine then curves.
std::optional<Torus> bent(const Cylinder& cylinder, std::span<const Vec3> points) {
  const Frame frame = Frame::about(Axis{cylinder.origin, cylinder.axis}.foot(mean_of(points)), cylinder.axis);
  NormalEquations<7> equations;
  for (const Vec3& point : points) {
    const auto [distance, normal] = offset_from(cylinder, point);
    const double x = dot(normal, frame.x);
    const double y = dot(normal, frame.y);
    const double z = frame.local(point).z;
    equations.add({x * z * z / 2, y * z * z / 2, x * z, y * z, x, y, 1}, distance);
  }
  const auto s = equations.solve(1e-6);
  if (!s) return std::nullopt;
  const Vec3 bend = (*s)[0] * frame.x + (*s)[1] * frame.y;
  if (!(norm(bend) > 0)) return std::nullopt;
  const Vec3 along = normalized(frame.z + (*s)[2] * frame.x + (*s)[3] * frame.y);
  const Vec3 inward = normalized(reject(bend, along));
  return Torus{frame.origin + (*s)[4] * frame.x + (*s)[5] * frame.y + inward / norm(bend), cross(along, inward),
               cylinder.radius + (*s)[6], 1 / norm(bend)};
}

double squares_from(const Primitive& surface, std::span<const Vec3> points, double most) {
  return std::visit(
      [&](const auto& shape) {
        double sum = 0;
        for (const Vec3& point : points) sum += std::min(most, square(offset_from(shape, point).distance));
        return sum;
      },
      surface);
}

}  // namespace

void Hints::add(const Vec3& direction) {
  if (std::ranges::none_of(directions, [&](const Vec3& known) { return norm(cross(known, direction)) < kAlike; }))
    directions.push_back(direction);
}

void Hints::add(const Axis& axis, double near) {
  add(axis.direction);
  if (std::ranges::none_of(axes, [&](const Axis& known) {
        return norm(cross(known.direction, axis.direction)) < kAlike && known.distance(axis.origin) < near;
      }))
    axes.push_back(axis);
}

int freedom_of(const Primitive& surface) { return kFreedom[surface.index()]; }

bool is_plausible(const Primitive& surface, const Samples& samples) {
  if (is_plane(surface)) return true;
  const double most = kMostRadius * samples.size;
  if (const auto* cone = std::get_if<Cone>(&surface))
    return cone->half_angle > kLeastLean && cone->half_angle < kPi / 2 - 5 * kLeastLean && cone->radius > 0 &&
           cone->radius < most;
  if (const auto* torus = std::get_if<Torus>(&surface))
    if (!(std::abs(torus->major_radius) < most && torus->radius + torus->major_radius > 0 &&
          std::abs(torus->major_radius) > kLeastRing * torus->radius))
      return false;
  return radius_of(surface) > kLeastRadius * samples.spacing && radius_of(surface) < most;
}

Fitter::Fitter(const Samples& samples, const Noise& noise, std::span<const int> members, size_t population,
               double share_at_rim)
    : samples_(samples),
      scatter_(noise.scatter),
      price_(kPricePerParameter / count_of(members) + kMeanPricePerParameter +
             noise.gain_from_waves(std::max(population, members.size()))),
      bend_price_(noise.gain_from_bends(share_of_size(samples, members), share_at_rim)) {
  points_.reserve(members.size());
  normals_.reserve(members.size());
  for (const int i : members) {
    points_.push_back(samples.points[i]);
    normals_.push_back({samples.points[i], samples.normals[i]});
  }
}

Fit Fitter::assess(const Primitive& surface, int freedom) const {
  if (!is_plausible(surface, samples_)) return {surface, freedom, INFINITY};
  return {surface, freedom,
          squares_from(surface, points_, square(kInlier * scatter_)) / square(scatter_) / count_of(points_)};
}

double Fitter::score(const Fit& fit) const {
  const size_t type = fit.surface.index();
  return fit.cost + (fit.freedom + kRarity[type]) * price_ + kBends[type] * bend_price_;
}

Fit Fitter::refined(const Primitive& start) const {
  Primitive surface = refine(start, points_, scatter_);
  std::vector<Vec3> inliers;
  std::ranges::copy_if(points_, std::back_inserter(inliers),
                       [&](const Vec3& point) { return distance_to(surface, point) < kInlier * scatter_; });
  if (inliers.size() < points_.size() && 2 * inliers.size() > points_.size() && count_of(inliers) > freedom_of(start))
    surface = refine(surface, inliers, scatter_);
  return assess(surface, freedom_of(surface));
}

std::vector<Fit> Fitter::hinted_fits(const Hints& hints) const {
  std::vector<Fit> fits;
  const auto add = [&](const auto& surface, int freedom) {
    if (surface) fits.push_back(assess(*surface, freedom));
  };
  const Vec3 centre = mean_of<Vec3>(points_);
  const std::optional<Sphere> ball = hints.directions.empty() ? std::nullopt : fit_sphere(points_);
  for (const Vec3& direction : hints.directions) {
    fits.push_back(assess(Plane{centre, direction}, 1));
    fits.push_back(assess(plane_along(direction, points_), 2));
    add(cylinder_along(direction, points_), 3);
    // A narrow ring of a cone is one of a sphere too, whose centre is on its axis.
    if (ball) fits.push_back(assess(fit_cone(points_, Axis{ball->origin, direction}), 4));
  }
  for (const Plane& plane : hints.planes)
    for (const Plane& other : std::span(hints.planes.data(), &plane)) add(fillet_between(plane, other, points_), 1);
  for (const Axis& axis : hints.axes) {
    fits.push_back(assess(fit_cylinder(points_, axis), 1));
    fits.push_back(assess(fit_cone(points_, axis), 2));
    add(torus_about(axis, points_), 3);
    add(sphere_on(axis, points_), 3);
    for (const Axis& other : std::span(hints.axes.data(), &axis)) add(ball_between(axis, other, points_), 0);
  }
  return fits;
}

std::vector<Primitive> Fitter::free_starts() const {
  std::vector<Primitive> starts;
  const auto add = [&](const auto& surface) {
    if (surface) starts.emplace_back(*surface);
  };
  Matrix3 spread;
  for (const Axis& normal : normals_) spread.add_outer(normal.direction, normal.direction);
  const Eigenpairs turning = eigenpairs(spread);
  const auto cylinder = fit_cylinder(points_, turning.vectors[0]);
  add(cylinder);
  add(fit_cylinder(points_, principal_axes(points_).vectors[2]));
  add(fit_sphere(points_));
  if (cylinder) add(bent(*cylinder, points_));
  const auto meeting = axes_meeting(normals_);
  std::vector<Axis> axes(meeting.begin(), meeting.end());
  if (const auto axis = axis_meeting(normals_, fit_plane(points_).axis)) axes.push_back(*axis);
  for (const Axis& axis : axes) {
    starts.emplace_back(fit_cone(points_, axis));
    add(fit_torus(points_, axis));
  }
  if (cylinder) starts.emplace_back(fit_cone(points_, Axis{cylinder->origin, cylinder->axis}));
  return starts;
}

Fit Fitter::simplest(const Hints& hints, const std::optional<Primitive>& known) const {
  const Fit plane = refined(Plane{points_[0], normals_[0].direction});
  std::vector<Fit> fits = is_flat(plane) ? hinted_fits(hints) : offers(hints, known);
  fits.push_back(plane);
  return std::ranges::min(fits, {}, [&](const Fit& fit) { return score(fit); });
}

bool Fitter::is_flat(const Fit& plane) const {
  constexpr double kWorstCost = 1.5;
  if (!(plane.cost < kWorstCost)) return false;
  const auto& surface = std::get<Plane>(plane.surface);
  const Frame frame = Frame::about(surface.origin, surface.axis);
  const auto terms = [](const Vec3& p) { return std::array{1.0, p.x, p.y, p.x * p.x, p.x * p.y, p.y * p.y}; };
  NormalEquations<6> equations;
  for (const Vec3& point : points_) equations.add(terms(frame.local(point)), frame.local(point).z);
  const auto shape = equations.solve(1e-12);
  if (!shape) return false;
  double gain = 0;
  for (const Vec3& point : points_)
    gain += square(std::inner_product(shape->begin(), shape->end(), terms(frame.local(point)).begin(), 0.0) / scatter_);
  return gain < price_ * count_of(points_);
}

std::vector<Fit> Fitter::offers(const Hints& hints, const std::optional<Primitive>& known) const {
  std::vector<Fit> all{refined(fit_plane(points_))};
  std::vector<Primitive> starts = free_starts();
  if (known) {
    all.push_back(assess(*known, freedom_of(*known)));
    starts.push_back(*known);
    if (const auto* cylinder = std::get_if<Cylinder>(&*known))
      if (const auto torus = bent(*cylinder, points_)) starts.emplace_back(*torus);
    if (const auto axis = axis_of(*known)) {
      starts.emplace_back(fit_cylinder(points_, *axis));
      starts.emplace_back(fit_cone(points_, *axis));
    }
  }
  for (const Fit& fit : hinted_fits(hints)) {
    all.push_back(fit);
    starts.push_back(fit.surface);
  }

  // Only the best start of each type is refined.
  std::array<std::pair<double, const Primitive*>, kFreedom.size()> leaders;
  leaders.fill({INFINITY, nullptr});
  for (const Primitive& start : starts)
    if (const double squares = squares_from(start, points_, square(kHopelessStart * kInlier * scatter_));
        !is_plane(start) && squares < leaders[start.index()].first)
      leaders[start.index()] = {squares, &start};
  std::array<std::optional<Fit>, kFreedom.size()> fits;
  parallel_for(count_of(leaders), [&](int type) {
    if (const Primitive* start = leaders[type].second; start != nullptr && count_of(points_) > freedom_of(*start))
      fits[type] = refined(*start);
  });
  for (const std::optional<Fit>& fit : fits)
    if (fit) all.push_back(*fit);
  return all;
}

}  // namespace trueup::scan
