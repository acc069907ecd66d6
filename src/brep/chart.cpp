#include "brep/chart.hpp"

#include "geometry/box_tree.hpp"

namespace trueup::brep {
namespace {

constexpr double kSlightTurn = 30 * kDegree;
/// A free-form face turns little over this share of its extent, however few knots it has.
constexpr int kFewestCells = 6;
constexpr int kMostCells = 24;

Vec3 axis_clear_of_edges(const Solid& solid, FaceId face, const Vec3& centre) {
  const Frame askew = Frame::about({}, kAskew);
  std::vector<Vec3> border;
  for (const EdgeId edge : solid.edges_of(face))
    for (const double t : solid.edges[edge].curve.sample_parameters())
      border.push_back(normalized(solid.edges[edge].curve.at(t) - centre));
  const auto nearness = [&](const Vec3& axis) {
    double most = 0;
    for (const Vec3& direction : border) most = std::max(most, std::abs(dot(direction, axis)));
    return most;
  };
  return std::ranges::min({askew.x, askew.y, askew.z, normalized(askew.x + askew.y + askew.z)}, {}, nearness);
}

/// The distance between a surface's two ends in one direction.
double opening(const SplineSurface& surface, int direction) {
  Vec2 low = mix(Vec2{surface.first(0), surface.first(1)}, Vec2{surface.last(0), surface.last(1)}, 0.4);
  Vec2 high = low;
  low[direction] = surface.first(direction);
  high[direction] = surface.last(direction);
  return norm(surface.at(high) - surface.at(low));
}

void swap_parameters(SplineSurface& surface) {
  const SplineSurface old = surface;
  std::swap(surface.knots[0], surface.knots[1]);
  std::swap(surface.degrees[0], surface.degrees[1]);
  for (int i = 0; i < old.size(0); ++i)
    for (int j = 0; j < old.size(1); ++j) {
      surface.controls[j * old.size(0) + i] = old.controls[i * old.size(1) + j];
      if (!old.weights.empty()) surface.weights[j * old.size(0) + i] = old.weights[i * old.size(1) + j];
    }
}

int cells_along(const SplineSurface& surface, int direction) {
  const int controls = surface.sweep ? count_of(surface.sweep->profile.controls) : surface.size(direction);
  return std::clamp(controls, kFewestCells, kMostCells);
}

}  // namespace

Chart::Chart(const Solid& solid, FaceId face, bool transposed)
    : primitive_(solid.faces[face].primitive),
      loose_(solid.precision.loose),
      sense_(solid.faces[face].reversed ? -1 : 1),
      transposed_(transposed) {
  primitive_ ? adopt(*primitive_, solid, face) : adopt(*solid.faces[face].spline);
}

void Chart::adopt(const Primitive& surface, const Solid& solid, FaceId face) {
  if (const auto* plane = std::get_if<Plane>(&surface)) {
    frame_ = Frame::about(plane->origin, plane->axis);
    return;
  }
  const auto* sphere = std::get_if<Sphere>(&surface);
  const Axis axis =
      sphere != nullptr ? Axis{sphere->origin, axis_clear_of_edges(solid, face, sphere->origin)} : *axis_of(surface);
  frame_ = Frame::about(axis.origin, axis.direction);
  radius_ = radius_of(surface);
  periods_.x = kTurn;
  if (const auto* cone = std::get_if<Cone>(&surface)) {
    slope_ = std::tan(cone->half_angle);
    poles_.x = -radius_ / slope_;
  }
  if (is_ruled()) return;
  if (const auto* torus = std::get_if<Torus>(&surface)) major_radius_ = torus->major_radius;
  if (major_radius_ > radius_) {
    periods_.y = kTurn;
  } else {
    poles_ = std::acos(std::min(1.0, -major_radius_ / radius_)) * Vec2{-1, 1};
  }
}

void Chart::adopt(const FittedSpline& spline) {
  free_ = std::make_shared<FreeForm>(FreeForm{spline.surface});
  SplineSurface& surface = free_->surface;
  // An input's own surface does not say in which direction it closes.
  const bool swapped = surface.has_seam && !surface.closed && opening(surface, 1) < opening(surface, 0);
  if (swapped) {
    swap_parameters(surface);
    sense_ = -sense_;
  }
  surface.closed = surface.has_seam;
  periods_.x = surface.closed ? surface.period() : 0;
  Box box;
  for (const SplineSample& sample : spline.samples) {
    box.add(free_->points.emplace_back(sample.point));
    free_->places.push_back(swapped ? Vec2{sample.uv.y, sample.uv.x} : sample.uv);
  }
  free_->cell = std::max(loose_, box.diagonal() / std::max(cells_along(surface, 0), cells_along(surface, 1)));
  if (!surface.sweep) free_->index.emplace(free_->points);
}

bool Chart::is_ruled() const {
  if (primitive_) return is_flat() || trueup::is_ruled(*primitive_);
  return free_->surface.sweep && !free_->surface.sweep->motion.revolves;
}

Chart::Foot Chart::foot_at(const Vec2& own, const Vec3& point) const {
  const Jet there = free_->surface.jet(own);
  const Vec3 offset = point - there.point;
  return {charted(own), std::copysign(norm(offset), sense_ * dot(offset, cross(there.du, there.dv)))};
}

Chart::Foot Chart::locate(const Vec3& point) const {
  if (free_) {
    if (const auto& sweep = free_->surface.sweep)
      return foot_at(sweep->parameters(sweep->nearest(sweep->motion.section(point)), sweep->motion.travel(point)),
                     point);
    return foot_at(free_->surface.nearest(point, free_->places[free_->index->nearest(point)]), point);
  }
  const Vec3 p = frame_.local(point);
  if (is_flat()) return {charted({p.x, p.y}), sense_ * p.z};
  const double out = std::sqrt(p.x * p.x + p.y * p.y);
  const double angle = std::atan2(p.y, p.x);
  if (is_ruled()) {
    const double excess = (out - radius_ - slope_ * p.z) / (1 + square(slope_));
    return {charted({angle, p.z + slope_ * excess}), sense_ * excess * std::sqrt(1 + square(slope_))};
  }
  const Vec2 from_spine{out - major_radius_, p.z};
  return {charted({angle, std::atan2(from_spine.y, from_spine.x)}), sense_ * (norm(from_spine) - radius_)};
}

Chart::Foot Chart::locate(const Vec3& point, const Vec2& near) const {
  const bool searched = free_ && free_->index;
  Foot foot = searched ? foot_at(free_->surface.nearest(point, own(near)), point) : locate(point);
  if (searched && std::abs(foot.height) > loose_)
    if (const Foot afresh = locate(point); 2 * std::abs(afresh.height) < std::abs(foot.height)) foot = afresh;
  for (int d = 0; d < 2; ++d)
    if (periods_[d] > 0) foot.uv[d] = wrapped(foot.uv[d], near[d] - periods_[d] / 2, periods_[d]);
  return foot;
}

double Chart::height(const Vec3& point) const {
  return primitive_ && slope_ == 0 ? sense_ * offset_from(*primitive_, point).distance : locate(point).height;
}

Chart::Jet Chart::jet(const Vec2& uv) const {
  const auto [a, b] = own(uv);
  Jet jet;
  if (free_) {
    jet = free_->surface.jet({a, b});
  } else if (is_flat()) {
    jet = {frame_.global({a, b, 0}), frame_.x, frame_.y};
  } else {
    const Vec2 tube = is_ruled() ? Vec2{} : radius_ * Vec2{std::cos(b), std::sin(b)};
    const Vec2 profile = is_ruled() ? Vec2{radius_ + slope_ * b, b} : Vec2{major_radius_, 0} + tube;
    const Vec2 along = is_ruled() ? Vec2{slope_, 1} : Vec2{-tube.y, tube.x};
    const Vec3 out = frame_.radial(a);
    jet = {frame_.origin + profile.x * out + profile.y * frame_.z, profile.x * cross(frame_.z, out),
           along.x * out + along.y * frame_.z};
  }
  return transposed_ ? Jet{jet.point, -sense_ * jet.dv, jet.du} : Jet{jet.point, sense_ * jet.du, jet.dv};
}

bool Chart::bends_little(const Vec3& from, const Vec3& to) const {
  if (is_flat()) return true;
  if (free_) {
    const auto& sweep = free_->surface.sweep;
    return norm(is_ruled() ? reject(to - from, sweep->motion.frame.z) : to - from) < free_->cell;
  }
  const double across = norm(reject(to - from, frame_.z));
  const bool about_axis = slope_ != 0 || major_radius_ != 0;
  const double orbit = about_axis ? Axis{frame_.origin, frame_.z}.distance(mix(from, to, 0.5)) : radius_;
  return across <= kSlightTurn * orbit && (is_ruled() || norm(to - from) <= kSlightTurn * radius_);
}

int Chart::pieces(int direction, double stretch) const {
  if (is_flat() || (direction == 1 && is_ruled())) return 1;
  double step = kSlightTurn;
  if (free_ && !(direction == 0 && free_->surface.sweep && !is_ruled())) {
    const SplineSurface& surface = free_->surface;
    step = (surface.last(direction) - surface.first(direction)) / cells_along(surface, direction);
  }
  constexpr double kMostPieces = 2 * kMostCells;
  const double count = std::ceil(std::abs(stretch) / step);
  return count > 1 ? static_cast<int>(std::min(count, kMostPieces)) : 1;
}

}  // namespace trueup::brep
