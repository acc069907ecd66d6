#include "exchange/seams.hpp"

#include "brep/edge_curves.hpp"
#include "geometry/primitive_ops.hpp"

namespace trueup {
namespace {

/// A loop that goes once around the axis, and crosses the seam only at the start of one coedge.
struct Rim {
  size_t loop = 0;
  size_t coedge = 0;
  CornerId corner;
};

/// The face lies above its lower rim, in the surface's second parameter, and below its upper one.
struct Rims {
  std::optional<Rim> lower;
  std::optional<Rim> upper;
};

/// The angles about the axis along a loop from a given coedge on, with no jumps.
std::vector<double> angles_from(const Solid& solid, const Loop& loop, size_t first, const Frame& frame) {
  std::vector<double> angles;
  for (size_t i = 0; i < loop.size(); ++i) {
    for (const Vec3& point : points_along(solid, loop[(first + i) % loop.size()]))
      angles.push_back(
          wrapped(std::atan2(frame.local(point).y, frame.local(point).x), (angles.empty() ? 0 : angles.back()) - kPi));
  }
  return angles;
}

/// Of the loop's corners on the seam, the one that is nearest to the face's other rim.
std::optional<size_t> corner_on_seam(const Solid& solid, const Loop& loop, const Frame& frame, bool lower) {
  std::vector<std::pair<double, size_t>> corners;
  for (size_t i = 0; i < loop.size(); ++i)
    if (const Vec3 p = frame.local(solid.corners[solid.start_of(loop[i])].position);
        p.x > solid.precision.loose && std::abs(p.y) < 2 * solid.precision.noise)
      corners.emplace_back(lower ? -p.z : p.z, i);
  return corners.empty() ? std::nullopt : std::optional(std::ranges::min(corners).second);
}

/// Nothing if the seam would cut an edge.
std::optional<Rims> find_rims(const Solid& solid, const Face& face, const Frame& frame) {
  constexpr double kClear = 1e-4;
  Rims rims;
  for (size_t l = 0; l < face.loops.size(); ++l) {
    const Loop& loop = face.loops[l];
    const std::vector<double> angles = angles_from(solid, loop, 0, frame);
    const double sweep = angles.back() - angles.front();
    if (std::abs(sweep) < kPi) {
      const auto [least, most] = std::ranges::minmax(angles);
      if (std::floor((least - kClear) / kTurn) != std::floor((most + kClear) / kTurn)) return std::nullopt;
      continue;
    }
    const bool lower = (sweep > 0) != face.reversed;
    std::optional<Rim>& rim = lower ? rims.lower : rims.upper;
    const auto first = corner_on_seam(solid, loop, frame, lower);
    if (rim || !first) return std::nullopt;
    const auto [least, most] = std::ranges::minmax(angles_from(solid, loop, *first, frame));
    if (most - least > kTurn + kClear) return std::nullopt;
    rim = {l, *first, solid.start_of(loop[*first])};
  }
  return rims;
}

Curve meridian(const Primitive& surface, const Frame& frame, const Vec3& from, const Vec3& to) {
  if (is_ruled(surface)) return Curve::segment(from, to);
  const auto* torus = std::get_if<Torus>(&surface);
  const double radius = torus != nullptr ? torus->radius : std::get<Sphere>(surface).radius;
  const Vec3 centre = frame.origin + (torus != nullptr ? torus->major_radius : 0) * frame.x;
  const Ellipse circle{Frame::about(centre, -frame.y, frame.x), radius, radius};
  return Curve::arc(circle, circle.angle_of(from), wrapped(circle.angle_of(to) - circle.angle_of(from)));
}

/// OpenCASCADE 7.6 often cannot draw a cone whose seam it did not make, and gives a torus that crosses its
/// axis other parameters.
bool takes_seam(const Primitive& surface) {
  if (const auto* torus = std::get_if<Torus>(&surface)) return torus->major_radius > torus->radius;
  return std::holds_alternative<Cylinder>(surface) || std::holds_alternative<Sphere>(surface);
}

void add_seam(Solid& solid, FaceId id, const Primitive& surface, const Frame& frame) {
  Face& face = solid.faces[id];
  const auto rims = find_rims(solid, face, frame);

  if (!rims || !rims->lower || !rims->upper) return;
  const std::array ends{*rims->lower, *rims->upper};
  Edge seam{.left = id, .right = id, .from = ends[0].corner, .to = ends[1].corner, .convexity = Convexity::tangent};
  seam.curve = meridian(surface, frame, solid.corners[seam.from].position, solid.corners[seam.to].position);
  const EdgeId edge = solid.edges.add(std::move(seam));
  Loop joined;
  for (const Rim& rim : ends) {
    Loop& loop = face.loops[rim.loop];
    std::rotate_copy(loop.begin(), loop.begin() + static_cast<int>(rim.coedge), loop.end(), std::back_inserter(joined));
    joined.push_back({edge, &rim == ends.data()});
    loop.clear();
  }
  std::erase_if(face.loops, [](const Loop& loop) { return loop.empty(); });
  face.loops.insert(face.loops.begin(), std::move(joined));
}

}  // namespace

void add_seams(Solid& solid, std::span<const Frame> frames) {
  for (const FaceId id : solid.faces.ids())
    if (const auto surface = solid.faces[id].primitive; surface && takes_seam(*surface))
      add_seam(solid, id, *surface, frames[id.index]);
}

}  // namespace trueup
