#include "history/search/target.hpp"

#include <utility>

#include "brep/edge_curves.hpp"
#include "geometry/sampling.hpp"
#include "run/parallel.hpp"

namespace trueup::history {
namespace {

/// Witnesses and other samples lie about so many to the body's size.
constexpr int kAcrossBody = 20;
constexpr double kSampleTurn = 25 * kDegree;

/// Shares of a length: near both ends, and evenly between.
std::vector<double> shares_along(double length, double turn, double spacing, double end) {
  const int count = 1 + static_cast<int>(std::max(length / spacing, turn / kSampleTurn));
  std::vector<double> shares;
  shares.reserve(count + 2);
  for (int i = 0; i < count; ++i) shares.push_back((i + 0.463) / count);
  if (4 * end < length) shares.insert(shares.end(), {end / length, 1 - end / length});
  return shares;
}

std::optional<std::pair<double, double>> passage(const Box& box, const Axis& line) {
  std::pair<double, double> range{-Box::kFar, Box::kFar};
  for (int d = 0; d < 3; ++d) {
    const double one = (box.low[d] - line.origin[d]) / line.direction[d];
    const double other = (box.high[d] - line.origin[d]) / line.direction[d];
    range = {std::max(range.first, std::min(one, other)), std::min(range.second, std::max(one, other))};
  }
  return range.first <= range.second ? std::optional(range) : std::nullopt;
}

/// Of a function of the way along a line that is zero on a quadric.
std::optional<std::array<double, 3>> quadratic_of(const Primitive& surface, const Axis& line) {
  if (const auto* plane = std::get_if<Plane>(&surface))
    return std::array{0.0, dot(plane->axis, line.direction), dot(plane->axis, line.origin - plane->origin)};
  if (std::holds_alternative<Torus>(surface)) return std::nullopt;
  const auto* sphere = std::get_if<Sphere>(&surface);
  const auto* cone = std::get_if<Cone>(&surface);
  const Axis axis = sphere != nullptr ? Axis{sphere->origin, {}} : *axis_of(surface);
  const double slope = cone != nullptr ? std::tan(cone->half_angle) : 0;
  const Vec3 start = reject(line.origin - axis.origin, axis.direction);
  const Vec3 way = reject(line.direction, axis.direction);
  const double radius = radius_of(surface) + slope * dot(line.origin - axis.origin, axis.direction);
  const double growth = slope * dot(line.direction, axis.direction);
  return std::array{dot(way, way) - square(growth), 2 * (dot(start, way) - radius * growth),
                    dot(start, start) - square(radius)};
}

std::vector<double> roots_of(const std::array<double, 3>& terms) {
  const auto [a, b, c] = terms;
  if (b * b <= 4 * a * c) return {};
  const double q = -(b + std::copysign(std::sqrt(b * b - 4 * a * c), b)) / 2;
  return {c / q, q / a};
}

/// Of a distance. It goes on by as much as that is, since no root can be nearer, but by `least` or more.
template <class Height>
std::vector<double> roots_by_marching(const Height& height, std::pair<double, double> range, double least) {
  constexpr int kHalvings = 16;
  std::vector<double> roots;
  double here = range.first;
  for (double before = height(here); here < range.second;) {
    double low = here;
    double high = here += std::max(least, std::abs(before));
    const bool was_above = std::exchange(before, height(here)) > 0;
    if ((before > 0) == was_above) continue;
    for (int k = 0; k < kHalvings; ++k) ((height((low + high) / 2) > 0) == was_above ? low : high) = (low + high) / 2;
    roots.push_back(low);
  }
  return roots;
}

Vec3 outward(const brep::Chart::Jet& jet) { return normalized(cross(jet.du, jet.dv)); }

}  // namespace

Target::Target(const Solid& solid, std::vector<FaceId> faces, const Frame& frame, double tolerance)
    : solid_(solid), faces_(std::move(faces)), patches_(solid.faces.size()), frame_(frame), tolerance_(tolerance) {
  parallel_for(count_of(faces_), [&](int i) {
    Patch& patch = patches_[faces_[i].index].emplace(Patch{brep::Outline(solid, faces_[i])});
    for (const Loop& loop : solid.faces[faces_[i]].loops)
      for (const Coedge& coedge : loop)
        std::ranges::copy(points_along(solid, coedge), std::back_inserter(patch.border));
    // A whole sphere or torus has no edge.
    const auto& [low, high] = patch.outline.bounds();
    for (int k = 0; solid.faces[faces_[i]].loops.empty() && k <= kAcrossBody; ++k)
      patch.border.push_back(patch.outline.chart().at(
          {mix(low.x, high.x, wrapped(0.38 * k, 0, 1)), mix(low.y, high.y, 1.0 * k / kAcrossBody)}));
  });
  std::ranges::stable_sort(faces_, std::greater{}, [&](FaceId id) { return (*this)[id].outline.mass().area; });
  Box whole;
  for (const FaceId id : faces_)
    for (const Vec3& point : (*this)[id].border) whole.add(frame.local(point));
  size_ = whole.diagonal() > 0 ? whole.diagonal() : solid.precision.size;
  for (const FaceId id : faces_) {
    Patch& patch = *patches_[id.index];
    add_witnesses(id, patch);
    for (const Vec3& point : patch.border) patch.box.add(point);
    for (int w = patch.first_witness; w < patch.end_witness; ++w) patch.box.add(witnesses_[w].point);
    // Edges and faces bulge between their samples.
    patch.box = patch.box.grown(clearance() + (patch.outline.chart().is_ruled() ? 0.004 : 0.05) * patch.box.diagonal());
  }
}

void Target::add_witnesses(FaceId face, Patch& patch) {
  constexpr int kFewest = 4;
  constexpr double kInset = 1.3e-3;  // of the size
  const brep::Chart& chart = patch.outline.chart();
  const double spacing = size_ / kAcrossBody;
  const auto add = [&](const Vec2& uv) {
    if (!patch.outline.contains(uv)) return false;
    const brep::Chart::Jet jet = chart.jet(uv);
    for (const double side : {-1, 1}) witnesses_.push_back({jet.point + side * clearance() * outward(jet), face});
    return true;
  };
  patch.first_witness = count_of(witnesses_);
  for (const EdgeId id : solid_.edges_of(face)) patch.perimeter += length_of(solid_.edges[id].curve);
  const double inset = std::clamp(patch.outline.mass().area / patch.perimeter / 4, 2 * clearance(),
                                  std::max(2 * clearance(), kInset * size_));
  for (const Loop& loop : solid_.faces[face].loops)
    for (const auto& [edge, forward] : loop) {
      const Curve& curve = solid_.edges[edge].curve;
      const double span = curve.last - curve.first;
      const double turn = std::holds_alternative<Ellipse>(curve.shape) ? span : (curve.is_line() ? 0 : kPi);
      for (const double share : shares_along(length_of(curve), turn, spacing, 1.7 * inset)) {
        const Vec3 point = curve.at_share(share);
        const Vec3 along = (forward ? 1 : -1) * normalized(curve.slope(curve.first + share * span));
        add(chart.locate(point + inset * cross(outward(chart.jet(chart.locate(point).uv)), along)).uv);
      }
    }
  const auto& [low, high] = patch.outline.bounds();
  const int wanted = kFewest + static_cast<int>(patch.outline.mass().area / square(spacing));
  for (int i = 1, found = 0; found < wanted && i < 8 * wanted; ++i)
    found += add({mix(low.x, high.x, wrapped(i * kPlasticStride.x, 0, 1)),
                  mix(low.y, high.y, wrapped(i * kPlasticStride.y, 0, 1))});
  patch.end_witness = count_of(witnesses_);
}

void Target::excuse(const std::map<FaceId, double>& allowances, const std::set<FaceId>& ignored) {
  constexpr double kBeyond = 1.15;
  for (const auto& [face, allowance] : allowances) {
    if (!has(face)) continue;
    Patch& patch = *patches_[face.index];
    excused_.push_back(face);
    patch.allowance = allowance;
    for (int w = patch.first_witness; w < patch.end_witness; w += 2) {
      const Vec3 way = kBeyond * allowance * normalized(witnesses_[w + 1].point - witnesses_[w].point);
      witnesses_[w].point -= way;
      witnesses_[w + 1].point += way;
    }
  }
  if (excused_.empty()) return;
  parallel_for(count_of(witnesses_), [&](int w) {
    Witness& witness = witnesses_[w];
    witness.is_void = ignored.contains(witness.face) || is_excused(witness.point) ||
                      ((*this)[witness.face].allowance > 0 && is_air(witness.point) != is_in_air(w));
  });
}

bool Target::is_excused(const Vec3& point) const {
  return std::ranges::any_of(excused_, [&](FaceId id) {
    const Patch& patch = (*this)[id];
    if (!patch.box.grown(patch.allowance).contains(point)) return false;
    const auto [uv, height] = patch.outline.chart().locate(point);
    const auto is_near = [&](const Vec3& from, const Vec3& to) {
      return brep::nearest_to({0, 1, from, to}, point).distance < patch.allowance;
    };
    return std::abs(height) < patch.allowance &&
           (patch.outline.contains(uv) || std::ranges::adjacent_find(patch.border, is_near) != patch.border.end());
  });
}

void Target::add_crossings(FaceId face, const Axis& line, std::vector<std::pair<double, bool>>& crossings) const {
  constexpr int kStepsInTube = 32;
  constexpr int kStepsOnSpline = 24;
  const Patch& patch = (*this)[face];
  const auto range = passage(patch.box, line);
  if (!range) return;
  const brep::Chart& chart = patch.outline.chart();
  const auto& surface = solid_.faces[face].primitive;
  const auto quadratic = surface ? quadratic_of(*surface, line) : std::nullopt;
  const auto at = [&](double t) { return line.origin + t * line.direction; };
  for (const double t : quadratic ? roots_of(*quadratic)
                                  : roots_by_marching([&](double way) { return chart.height(at(way)); }, *range,
                                                      surface ? radius_of(*surface) / kStepsInTube
                                                              : patch.box.diagonal() / kStepsOnSpline)) {
    if (!(t >= range->first && t <= range->second)) continue;
    const auto [uv, height] = chart.locate(at(t));
    if (std::abs(height) < clearance() && patch.outline.contains(uv))
      crossings.emplace_back(t, dot(outward(chart.jet(uv)), line.direction) > 0);
  }
}

std::vector<Target::Stretch> Target::stretches_along(const Axis& line) const {
  std::vector<std::pair<double, bool>> crossings{{-Box::kFar, true}, {Box::kFar, false}};
  for (const FaceId face : faces_) add_crossings(face, line, crossings);
  std::ranges::sort(crossings);
  std::vector<Stretch> stretches;
  for (size_t i = 1; i < crossings.size(); ++i)
    if (crossings[i - 1].second != crossings[i].second)
      stretches.push_back({crossings[i - 1].first, crossings[i].first, crossings[i - 1].second});
  return stretches;
}

std::optional<bool> Target::is_air(const Vec3& point) const {
  for (const Stretch& stretch : stretches_along({point, kAskew}))
    if (stretch.first < -clearance() && stretch.last > clearance()) return stretch.is_air;
  return std::nullopt;
}

std::vector<Vec3> Target::objections_to(const Tool& tool, std::span<const Tool> later) const {
  constexpr int kRounds = 16;
  std::vector<const Tool*> near;
  for (const Tool& other : later)
    if (other.box.grown(clearance()).meets(tool.box)) near.push_back(&other);
  std::vector<Vec3> objections;
  const auto object = [&](const Vec3& point) {
    if (std::ranges::none_of(near, [&](const Tool* other) { return other->holds(point, tolerance_); }) &&
        !is_excused(point))
      objections.push_back(point);
  };
  for (int w = tool.cuts ? 0 : 1; w < count_of(witnesses_); w += 2)
    if (!witnesses_[w].is_void && tool.holds(witnesses_[w].point, -tolerance_)) object(witnesses_[w].point);

  const double inset = 2 * clearance();
  const double spacing = size_ / kAcrossBody;
  const auto look_along = [&](const Vec3& from, const Vec3& to) {
    const Axis line{from, normalized(to - from)};
    for (const Stretch& stretch : stretches_along(line)) {
      const double first = std::max(stretch.first + inset, 0.0);
      const double length = std::min(stretch.last - inset, norm(to - from)) - first;
      if (stretch.is_air == tool.cuts || length <= 0) continue;
      for (const double share : shares_along(length, 0, spacing / 4, inset))
        object(from + (first + share * length) * line.direction);
    }
  };
  // Lines just inside its walls: along an extrusion, and across a revolution's profile at some angles.
  const Motion& motion = tool.motion;
  const Profile bottom = tool.profile_at(tool.low + inset);
  const Profile top = tool.profile_at(tool.high - inset);
  for (size_t c = 0; c < bottom.size(); ++c)
    for (size_t s = 0; s < bottom[c].size(); ++s) {
      const auto within = [&](const Stroke& stroke, double share) {
        return stroke.at(share) - inset * stroke.outward_at(stroke.at(share));
      };
      const Stroke& stroke = bottom[c][s];
      std::vector<double> shares = shares_along(stroke.length(), std::abs(stroke.sweep), spacing, 1.3 * inset);
      std::erase_if(shares, [&](double share) { return !holds(bottom, within(stroke, share), -clearance()); });
      std::ranges::sort(shares);
      if (!motion.revolves) {
        for (const double share : shares)
          look_along(motion.at(within(stroke, share), tool.low + inset),
                     motion.at(within(top[c][s], share), tool.high - inset));
      } else if (!stroke.is_arc() && shares.size() > 1) {
        for (int i = 0; i < kRounds; ++i)
          look_along(motion.at(within(stroke, shares[0]), (i + 0.01) * kTurn / kRounds),
                     motion.at(within(stroke, shares.back()), (i + 0.01) * kTurn / kRounds));
      }
    }
  return objections;
}

}  // namespace trueup::history
