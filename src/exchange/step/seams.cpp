#include "exchange/step/seams.hpp"

#include <utility>

#include "brep/edge_curves.hpp"
#include "exchange/step/meridian.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/spline_piece.hpp"

namespace trueup {
namespace {

/// The angles from the meridian along a loop from a given coedge on, with no jumps.
std::vector<double> angles_from(const Solid& solid, const Loop& loop, size_t first, const Meridian& meridian) {
  std::vector<double> angles;
  for (size_t i = 0; i < loop.size(); ++i)
    for (const Vec3& point : points_along(solid, loop[(first + i) % loop.size()]))
      angles.push_back(wrapped(meridian.locate(point).angle, (angles.empty() ? 0 : angles.back()) - kPi));
  return angles;
}

/// Where a loop meets the meridian: at the start of a coedge, or at a parameter of its edge.
struct Crossing {
  size_t coedge = 0;
  std::optional<double> parameter;
  double height = 0;
};

/// The parameters at which a curve passes the meridian.
std::vector<double> passes_of(const Curve& curve, const Meridian& meridian) {
  constexpr int kHalvings = 52;
  const auto angle_at = [&](double t) { return meridian.locate(curve.at(t)).angle; };
  const std::vector<double> samples = curve.sample_parameters();
  std::vector<double> passes;
  for (size_t i = 1; i < samples.size(); ++i) {
    std::array range{samples[i - 1], samples[i]};
    const std::array angles{angle_at(range[0]), angle_at(range[1])};
    if ((angles[0] < 0) == (angles[1] < 0) || std::abs(angles[1] - angles[0]) > kPi) continue;
    for (int halving = 0; halving < kHalvings; ++halving) {
      const double middle = (range[0] + range[1]) / 2;
      range[(angle_at(middle) < 0) == (angles[0] < 0) ? 0 : 1] = middle;
    }
    passes.push_back(range[0]);
  }
  return passes;
}

/// Its corners on the meridian; or, if it has none, where its edges pass it well clear of their corners.
std::vector<Crossing> crossings_of(const Solid& solid, const Loop& loop, const Meridian& meridian) {
  constexpr double kShortestPiece = 4;  // in loose distances
  std::vector<Crossing> crossings;
  for (size_t i = 0; i < loop.size(); ++i)
    if (const auto place = meridian.locate(solid.corners[solid.start_of(loop[i])].position);
        place.reach > solid.precision.loose && std::abs(place.angle) * place.reach < 2 * solid.precision.noise)
      crossings.push_back({i, std::nullopt, place.height});
  if (!crossings.empty()) return crossings;
  for (size_t i = 0; i < loop.size(); ++i) {
    const Curve& curve = solid.edges[loop[i].edge].curve;
    for (const double t : passes_of(curve, meridian))
      if (std::min(norm(curve.at(t) - curve.at(curve.first)), norm(curve.at(t) - curve.at(curve.last))) >
          kShortestPiece * solid.precision.loose)
        crossings.push_back({i, t, meridian.locate(curve.at(t)).height});
  }
  return crossings;
}

Curve stretch_of(const Curve& curve, double first, double last) {
  if (const auto* conic = std::get_if<Ellipse>(&curve.shape)) return Curve::arc(*conic, first, last - first);
  if (curve.is_line()) return Curve::segment(curve.at(first), curve.at(last));
  return {piece_between(std::get<SplineCurve<Vec3>>(curve.shape), first, last), first, last};
}

/// Returns the corner between the two pieces.
CornerId split_edge(Solid& solid, EdgeId id, double parameter) {
  const Edge whole = solid.edges[id];
  Edge rest = whole;
  rest.from = solid.corners.add({whole.curve.at(parameter)});
  rest.curve = stretch_of(whole.curve, parameter, whole.curve.last);
  solid.edges[id].to = rest.from;
  solid.edges[id].curve = stretch_of(whole.curve, whole.curve.first, parameter);
  solid.corners[whole.from].arbitrary = false;
  const EdgeId added = solid.edges.add(rest);
  for (const Coedge side : {Coedge{id, true}, Coedge{id, false}}) {
    if (!solid.face_of(side)) continue;
    for (Loop& loop : solid.faces[solid.face_of(side)].loops)
      if (const auto at = std::ranges::find(loop, side); at != loop.end())
        loop.insert(side.forward ? at + 1 : at, {added, side.forward});
  }
  return rest.from;
}

/// Where a seam ends: on a loop that goes once round the surface, or else at a pole.
struct Rim {
  std::optional<size_t> loop;
  Crossing crossing;
  Vec3 pole;
};

/// The face lies above the first, in its surface's second parameter, and below the second.
using Rims = std::array<Rim, 2>;

/// Nothing if the face does not go round, or if the meridian cuts one of its holes.
std::optional<Rims> find_rims(const Solid& solid, const Face& face, const Meridian& meridian) {
  constexpr double kClear = 1e-4;
  std::array<std::optional<Rim>, 2> rims;
  for (size_t l = 0; l < face.loops.size(); ++l) {
    const Loop& loop = face.loops[l];
    const std::vector<double> angles = angles_from(solid, loop, 0, meridian);
    const double sweep = angles.back() - angles.front();
    if (std::abs(sweep) < kPi) {
      const auto [least, most] = std::ranges::minmax(angles);
      if (std::floor((least - kClear) / kTurn) != std::floor((most + kClear) / kTurn)) return std::nullopt;
      continue;
    }
    const bool is_upper = (sweep > 0) == face.reversed;
    const std::vector<Crossing> crossings = crossings_of(solid, loop, meridian);
    std::optional<Rim>& rim = rims[is_upper ? 1 : 0];
    if (rim || crossings.empty()) return std::nullopt;
    rim = {l, std::ranges::min(crossings, {}, [&](const Crossing& c) { return is_upper ? c.height : -c.height; })};
    if (rim->crossing.parameter && crossings.size() > 1) return std::nullopt;
    const auto [least, most] = std::ranges::minmax(angles_from(solid, loop, rim->crossing.coedge, meridian));
    if (!rim->crossing.parameter && most - least > kTurn + kClear) return std::nullopt;
  }
  if (!rims[0] && !rims[1] && face.primitive && is_ruled(*face.primitive)) return std::nullopt;
  for (size_t end = 0; end < 2; ++end)
    if (const auto pole = rims[end] ? std::nullopt : meridian.pole(end == 1)) rims[end] = {.pole = *pole};
  return rims[0] && rims[1] ? std::optional(Rims{*rims[0], *rims[1]}) : std::nullopt;
}

/// Makes the rim's loop start where the seam ends.
CornerId start_at_seam(Solid& solid, FaceId id, const Rim& rim) {
  if (!rim.loop) return solid.corners.add({rim.pole});
  Loop& loop = solid.faces[id].loops[*rim.loop];
  const Coedge crossed = loop[rim.crossing.coedge];
  const auto& parameter = rim.crossing.parameter;
  const CornerId corner = parameter ? split_edge(solid, crossed.edge, *parameter) : solid.start_of(crossed);
  std::ranges::rotate(loop, loop.begin() + static_cast<int>(rim.crossing.coedge) + (parameter ? 1 : 0));
  return corner;
}

/// A circle at each end that starts on the meridian, and nothing else: any reader finds that seam.
bool is_plain_band(const Solid& solid, const Face& face) {
  return std::ranges::all_of(face.loops, [&](const Loop& loop) {
    return loop.size() == 1 && solid.corners[solid.start_of(loop[0])].arbitrary &&
           std::holds_alternative<Ellipse>(solid.edges[loop[0].edge].curve.shape);
  });
}

void add_seam(Solid& solid, FaceId id, const Meridian& meridian) {
  Face& face = solid.faces[id];
  const auto rims = find_rims(solid, face, meridian);
  if (!rims) return;
  // OpenCASCADE 7.6 often cannot draw a cone whose seam it did not make.
  if (face.primitive && std::holds_alternative<Cone>(*face.primitive) && is_plain_band(solid, face) &&
      !(*rims)[0].crossing.parameter && !(*rims)[1].crossing.parameter)
    return;
  Edge seam{.left = id, .right = id, .convexity = Convexity::tangent};
  seam.from = start_at_seam(solid, id, (*rims)[0]);
  seam.to = start_at_seam(solid, id, (*rims)[1]);
  seam.curve = meridian.between(solid.corners[seam.from].position, solid.corners[seam.to].position);
  const EdgeId edge = solid.edges.add(std::move(seam));
  Loop joined;
  for (const Rim& rim : *rims) {
    if (rim.loop) std::ranges::copy(std::exchange(face.loops[*rim.loop], {}), std::back_inserter(joined));
    joined.push_back({edge, &rim == rims->data()});
  }
  std::erase_if(face.loops, [](const Loop& loop) { return loop.empty(); });
  face.loops.insert(face.loops.begin(), std::move(joined));
}

}  // namespace

void add_seams(Solid& solid, std::span<const Frame> frames, const TubeArcs& tube_arcs) {
  for (const FaceId id : solid.faces.ids()) {
    const Face& face = solid.faces[id];
    if (face.is_flat() || !(face.primitive || (face.spline && face.spline->surface.closed))) continue;
    const auto arc = tube_arcs.find(id);
    add_seam(solid, id,
             Meridian(solid, id, frames[id.index], arc != tube_arcs.end() ? std::optional(arc->second) : std::nullopt));
  }
}

}  // namespace trueup
