#include "brep/edge_curves.hpp"

#include "brep/rails.hpp"
#include "geometry/direct_fit.hpp"
#include "geometry/intersect.hpp"
#include "geometry/primitive_ops.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

/// So many points on a circle are evidence of one where no two primitives give it.
constexpr size_t kCirclePoints = 5;

/// The share of the size by which a spline edge may leave its faces.
constexpr double kSplineTolerance = 1e-6;
constexpr double kTurnPerSpan = 20 * kDegree;
/// With no more control points a sharp turn is the curve's own. One that doubles back may leave its faces by up to
/// so many times the tolerance instead.
constexpr size_t kFewControls = 12;
constexpr double kMostLooseness = 10;

/// What an edge's curve has to follow.
struct Track {
  std::vector<Primitive> surfaces;  ///< Those of its faces that are primitives.
  std::vector<Vec3> points;         ///< On the surfaces, from corner to corner.
  bool closed = false;
  bool round = false;  ///< The guide's own points lie on a circle.
  std::vector<const Sweep*> sweeps;
  std::vector<brep::Chart> walls;

  bool follows_free_form() const { return !sweeps.empty() || !walls.empty(); }
  /// The primitives, and the sweeps and walls as they are near a point.
  std::vector<Primitive> surfaces_at(const Vec3& point) const {
    std::vector<Primitive> all = surfaces;
    for (const Sweep* sweep : sweeps) all.emplace_back(sweep->tangent_plane(point));
    for (const brep::Chart& wall : walls) all.emplace_back(tangent_plane(wall, point));
    return all;
  }
  double gap(const Vec3& point) const { return gap_at(follows_free_form() ? surfaces_at(point) : surfaces, point); }
};

bool is_round(std::span<const Vec3> points, double tolerance) {
  if (points.size() < kCirclePoints) return false;
  const Plane plane = fit_plane(points);
  const auto circle = fit_cylinder(points, plane.axis);
  return circle && std::max(largest_distance(plane, points), largest_distance(*circle, points)) <= tolerance;
}

/// A cut leaves its vertices on a wall's chords, too far off for one tangent plane to bring them back.
Vec3 onto_walls(const auto& surfaces_at, Vec3 point, double tolerance) {
  constexpr int kRounds = 4;
  for (int round = 0; round < kRounds; ++round) point = onto_all(surfaces_at(point), point, tolerance);
  return point;
}

/// A scan's surfaces may run side by side, and meet far from their border.
Vec3 onto_faces(const Track& track, const Vec3& point, const Precision& precision) {
  if (!track.walls.empty())
    return onto_walls([&](const Vec3& near) { return track.surfaces_at(near); }, point, precision.loose);
  Vec3 on = onto_all(track.surfaces_at(point), point, precision.loose);
  if (!track.sweeps.empty()) on = onto_all(track.surfaces_at(on), on, precision.loose);
  return precision.is_scan() && norm(on - point) > precision.spacing / 2 ? point : on;
}

Track track_of(const Solid& solid, const Edge& edge, std::vector<Vec3> guide) {
  Track track{.points = std::move(guide), .closed = edge.from == edge.to};
  for (const FaceId face : {edge.left, edge.right})
    if (const auto primitive = face ? solid.faces[face].primitive : std::nullopt) track.surfaces.push_back(*primitive);
  for (const FaceId face : {edge.left, edge.right})
    if (face && solid.faces[face].sweep() != nullptr) track.sweeps.push_back(solid.faces[face].sweep());
  for (const FaceId face : {edge.left, edge.right})
    if (face && solid.faces[face].is_wall()) track.walls.emplace_back(solid, face);
  track.round = is_round(track.points, 2 * solid.precision.noise);
  if (!solid.precision.is_scan())
    for (Vec3& point : track.points)
      point = track.walls.empty() ? onto_all(track.surfaces, point, solid.precision.loose)
                                  : onto_faces(track, point, solid.precision);
  track.points.front() = solid.corners[edge.from].position;
  track.points.back() = solid.corners[edge.to].position;
  // A corner that slid along a rail may have passed some of them.
  for (auto& points = track.points; !track.walls.empty() && points.size() > 3 &&
                                    dot(points.back() - points.end()[-2], points.end()[-2] - points.end()[-3]) < 0;)
    points.erase(points.end() - 2);
  return track;
}

Ellipse circle_about(const Axis& axis, std::span<const Vec3> points) {
  const Cylinder through = fit_cylinder(points, axis);
  return {Frame::about(through.origin, axis.direction), through.radius, through.radius};
}

/// The circles and ellipses that the surfaces give in closed form, and then those that the points suggest.
std::vector<Ellipse> conics_for(const Track& track, double tolerance) {
  std::vector<Vec3> points = track.points;
  if (points.size() == 2 && track.surfaces.size() == 2)
    points.push_back(onto_all(track.surfaces, mix(points[0], points[1], 0.5), tolerance));
  std::optional<Plane> plane;
  for (const Primitive& surface : track.surfaces)
    if (is_plane(surface)) plane = std::get<Plane>(surface);
  if (!plane && points.size() >= (track.surfaces.size() == 2 ? 3 : kCirclePoints)) plane = fit_plane(points);

  std::vector<Ellipse> conics;
  for (const Primitive& surface : track.surfaces) {
    if (const auto axis = axis_of(surface)) conics.push_back(circle_about(*axis, track.points));
    if (const auto* torus = std::get_if<Torus>(&surface)) {
      const Vec3 out = normalized(reject(mean_of<Vec3>(track.points) - torus->origin, torus->axis));
      if (out != Vec3{})
        conics.push_back({Frame::about(torus->origin + torus->major_radius * out, cross(out, torus->axis)),
                          torus->radius, torus->radius});
    }
  }
  // Along a tangent edge the points may zigzag, and only its ends tell where it lies.
  for (const Primitive& surface : track.surfaces)
    if (const auto axis = axis_of(surface); axis && track.surfaces.size() == 2)
      conics.push_back(circle_about(*axis, std::array{points.front(), points.back()}));
  for (const Sweep* sweep : track.sweeps)
    if (const auto& [frame, revolves] = sweep->motion; revolves)
      conics.push_back(circle_about({frame.origin, frame.z}, track.points));
  if (!plane) return conics;
  for (const Primitive& surface : track.surfaces)
    if (const auto* sphere = std::get_if<Sphere>(&surface))
      conics.push_back(circle_about({sphere->origin, plane->axis}, track.points));
  if (const auto through = track.round || (track.surfaces.size() < 2 && points.size() >= kCirclePoints)
                               ? fit_cylinder(points, plane->axis)
                               : std::nullopt)
    conics.push_back(circle_about({through->origin, plane->axis}, track.points));
  for (const Primitive& surface : track.surfaces)
    if (const auto section = elliptic_section(surface, *plane)) conics.push_back(*section);
  return conics;
}

/// How far a line or an ellipse is from being the edge.
double misfit(const Curve& curve, const Track& track, const Precision& precision) {
  constexpr int kSamples = 12;
  if (!(curve.last > curve.first)) return INFINITY;
  double error =
      std::max(norm(curve.at(curve.first) - track.points.front()), norm(curve.at(curve.last) - track.points.back()));
  for (int i = 0; i < kSamples; ++i) error = std::max(error, track.gap(curve.at_share((i + 0.5) / kSamples)));
  double stray = 0;
  for (const Vec3& point : track.points) stray = std::max(stray, curve.distance_to_conic(point));
  // Beside a tangent edge lie vertices that fit both faces, so two primitives outrank the chain.
  const bool excused = track.surfaces.size() == 2 && stray < precision.size * 5e-3;
  return excused ? error : std::max(error, stray);
}

/// Leaves out the points that crowd a neighbour or run backwards: a spline through them would swerve.
std::vector<Vec3> thinned(const std::vector<Vec3>& points, double least_share) {
  std::vector<Vec3> kept{points.front()};
  for (size_t i = 1; i + 1 < points.size(); ++i) {
    const Vec3 before = points[i] - kept.back();
    const Vec3 after = points[i + 1] - points[i];
    const bool crowds_end = i + 2 == points.size() && norm(after) < least_share * norm(before);
    if (norm(before) > least_share * norm(after) && !crowds_end &&
        dot(before, after) > -0.5 * norm(before) * norm(after))
      kept.push_back(points[i]);
  }
  kept.push_back(points.back());
  return kept;
}

/// Halves the links that are much longer than a neighbour: a scan's edge may bend a little between two near points, and
/// a spline would carry that bend far along the next link.
std::vector<Vec3> graded(std::vector<Vec3> points, const Track& track, const Precision& precision) {
  constexpr double kMostGrowth = 3;
  const auto link = [&](size_t i) { return norm(points[i + 1] - points[i]); };
  for (size_t i = 0; i + 1 < points.size();) {
    const double shortest = std::min(i > 0 ? link(i - 1) : link(i), i + 2 < points.size() ? link(i + 1) : link(i));
    if (link(i) <= kMostGrowth * std::max(shortest, precision.spacing)) {
      ++i;
      continue;
    }
    points.insert(points.begin() + static_cast<std::ptrdiff_t>(i) + 1,
                  onto_faces(track, mix(points[i], points[i + 1], 0.5), precision));
  }
  return points;
}

bool doubles_back(const SplineCurve<Vec3>& spline) {
  const std::vector<Vec3>& c = spline.controls;
  for (size_t i = 2; c.size() > kFewControls && i < c.size(); ++i)
    if (dot(c[i] - c[i - 1], c[i - 1] - c[i - 2]) < 0) return true;
  return false;
}

double widest_gap(const SplineCurve<Vec3>& spline, const Track& track) {
  double widest = 0;
  for (size_t i = 1; i < spline.knots.size(); ++i)
    for (const double share : {0.25, 0.75})
      widest = std::max(widest, track.gap(spline.at(mix(spline.knots[i - 1], spline.knots[i], share))));
  return widest;
}

Curve spline_along(const Track& track, const Precision& precision) {
  const bool determined = track.surfaces.size() + track.walls.size() == 2;
  const std::vector<Vec3> points = precision.is_scan() ? graded(thinned(track.points, 0.02), track, precision)
                                                       : thinned(track.points, determined ? 0.2 : 0.02);
  std::vector<double> lengths{0};
  for (size_t i = 1; i < points.size(); ++i)
    lengths.push_back(lengths.back() + std::max(norm(points[i] - points[i - 1]), precision.noise));
  const SplineCurve<Vec3> guide = interpolate<Vec3>(lengths, points);
  const double total = lengths.back();
  const auto on_faces = [&](double t) {
    return t == 0 || t == total ? guide.at(t) : onto_faces(track, guide.at(t), precision);
  };
  // Few knots keep readers quick; and refining cannot bring the curve nearer to the faces than its corners are.
  const double tolerance = std::max({precision.noise, kSplineTolerance * precision.size,
                                     gap_at(track.surfaces, points.front()), gap_at(track.surfaces, points.back())});
  const double sideways = std::max(tolerance, precision.loose / 2);
  const auto misses = [&](const Vec3& on_spline, const Vec3& wanted) {
    return gap_at(track.surfaces, on_spline) > tolerance + 2 * gap_at(track.surfaces, wanted) ||
           norm(on_spline - wanted) > sideways;
  };
  std::vector<double> parameters{0};
  double turn = 0;
  for (size_t i = 1; i + 1 < points.size(); ++i) {
    turn += angle_between(points[i] - points[i - 1], points[i + 1] - points[i]);
    if (turn < kTurnPerSpan && lengths[i] - parameters.back() < total / 4) continue;
    parameters.push_back(lengths[i]);
    turn = 0;
  }
  parameters.push_back(total);
  SplineCurve<Vec3> spline = approximate<Vec3>(parameters, on_faces, misses);
  if (track.follows_free_form()) {
    // More knots bring it nearer to a sweep, unless they make it ring at a kink of the profile.
    SplineCurve<Vec3> finer = approximate<Vec3>(parameters, on_faces, [&](const Vec3& on_spline, const Vec3& wanted) {
      return misses(on_spline, wanted) ||
             track.gap(on_spline) > std::max(tolerance, sideways / 8) + 2 * track.gap(wanted);
    });
    if (widest_gap(finer, track) < widest_gap(spline, track)) spline = std::move(finer);
  }
  // Where the surfaces graze, the nearest point of both may jump, and a spline that chases it crosses itself.
  for (double slack = precision.loose / 8; doubles_back(spline) && slack < kMostLooseness * precision.loose; slack *= 4)
    spline = approximate<Vec3>(parameters, on_faces, [&](const Vec3& on_spline, const Vec3& wanted) {
      return gap_at(track.surfaces, on_spline) > slack + 2 * gap_at(track.surfaces, wanted);
    });
  return {std::move(spline), 0, total};
}

using GuideOf = std::function<std::vector<Vec3>(const Edge&)>;

/// By corner: a rail that ends there, and whether that is its start.
std::vector<std::optional<std::pair<brep::Rail, bool>>> rails_at_corners(const Solid& solid, const GuideOf& guide_of) {
  std::vector<std::optional<std::pair<brep::Rail, bool>>> rails(solid.corners.size());
  for (const Edge& edge : solid.edges)
    if (edge.right && (solid.faces[edge.left].is_wall() || solid.faces[edge.right].is_wall()))
      if (const auto rail = brep::rail_along(solid, edge, guide_of(edge))) {
        rails[edge.from.index] = {*rail, true};
        rails[edge.to.index] = {*rail, false};
      }
  return rails;
}

void place_corners(Solid& solid, const GuideOf& guide_of) {
  const auto rails = rails_at_corners(solid, guide_of);
  std::vector<std::vector<FaceId>> faces_at(solid.corners.size());
  for (const Edge& edge : solid.edges)
    for (const CornerId corner : {edge.from, edge.to})
      for (const FaceId face : {edge.left, edge.right})
        if (face) faces_at[corner.index].push_back(face);
  parallel_for(solid.corners.size(), [&](int i) {
    sort_unique(faces_at[i]);
    Track track;
    for (const FaceId id : faces_at[i]) {
      const Face& face = solid.faces[id];
      if (face.is_facet) return;
      if (face.primitive) track.surfaces.push_back(*face.primitive);
      if (face.is_wall()) track.walls.emplace_back(solid, id);
    }
    const auto with_rail = [&](const Vec3& near) {
      std::vector<Primitive> all = track.surfaces_at(near);
      std::ranges::copy(rails[i]->first.planes_near(near, rails[i]->second), std::back_inserter(all));
      return all;
    };
    Vec3& position = solid.corners[{i}].position;
    position = rails[i] ? onto_walls(with_rail, position, solid.precision.loose)
                        : onto_faces(track, position, solid.precision);
  });
}

/// Two curves that touch at a cusp cross far from it if either misses the corner by the least, so the
/// circles there are put exactly through their corners.
void pin_cusps(Solid& solid) {
  constexpr double kCusp = 178 * kDegree;
  const auto pin = [&](Edge& edge) {
    const auto* circle = std::get_if<Ellipse>(&edge.curve.shape);
    if (circle == nullptr || !circle->is_circle() || edge.curve.last - edge.curve.first > 0.9 * kTurn) return;
    const std::array points{solid.corners[edge.from].position, edge.curve.at_share(0.5),
                            solid.corners[edge.to].position};
    if (const auto axis = circle_axis(points[0], points[1], points[2]))
      edge.curve = Curve::arc_through(circle_about(*axis, points), points);
  };
  for (const Face& face : solid.faces)
    for (const Loop& loop : face.loops)
      for (size_t i = 0; i < loop.size(); ++i) {
        const Coedge& next = loop[(i + 1) % loop.size()];
        if (solid.turn_between(loop[i], next) < kCusp) continue;
        pin(solid.edges[loop[i].edge]);
        pin(solid.edges[next.edge]);
      }
}

}  // namespace

Curve curve_between(const Solid& solid, const Edge& edge, std::vector<Vec3> guide) {
  const Precision& precision = solid.precision;
  Curve line = Curve::segment(solid.corners[edge.from].position, solid.corners[edge.to].position);
  const auto is_facet = [&](FaceId face) { return face && solid.faces[face].is_facet; };
  if ((is_facet(edge.left) || is_facet(edge.right)) && edge.from != edge.to) return line;
  if (const auto rail = brep::rail_along(solid, edge, guide))
    if (auto curve = rail->between(solid.corners[edge.from].position, solid.corners[edge.to].position))
      return std::move(*curve);
  const Track track = track_of(solid, edge, std::move(guide));
  const double tight = 2 * precision.noise + std::max(gap_at(track.surfaces, track.points.front()),
                                                      gap_at(track.surfaces, track.points.back()));
  const double line_misfit = track.closed ? INFINITY : misfit(line, track, precision);
  std::vector<std::pair<Curve, double>> options{{line, line_misfit}};
  if (line_misfit > precision.noise / 4)
    for (const Ellipse& conic : conics_for(track, precision.loose)) {
      const Curve arc = Curve::arc_through(conic, track.points);
      options.emplace_back(arc, misfit(arc, track, precision));
    }
  // Surfaces that are square within their errors meet in an ellipse that fits better than the circle meant.
  const std::array<std::pair<double, bool>, 3> passes{
      {{tight, false}, {tight + precision.loose / 4, true}, {tight + precision.loose, true}}};
  for (const auto& [tolerance, with_ellipses] : passes)
    for (const auto& [curve, error] : options)
      if (error <= tolerance && (with_ellipses || curve.is_line() || std::get<Ellipse>(curve.shape).is_circle()))
        return curve;
  return spline_along(track, precision);
}

void shape_edges(Solid& solid, const std::function<std::vector<Vec3>(const Edge&)>& guide_of) {
  // A scan's corners were placed by more than their faces tell here.
  if (!solid.precision.is_scan()) place_corners(solid, guide_of);
  parallel_for(solid.edges.size(), [&](int i) {
    Edge& edge = solid.edges[{i}];
    edge.curve = curve_between(solid, edge, guide_of(edge));
  });
  pin_cusps(solid);
}

std::vector<Vec3> sample_edge(const Edge& edge) {
  const std::vector<double> parameters = edge.curve.sample_parameters();
  std::vector<Vec3> points{edge.curve.at(parameters[0])};
  for (size_t i = 1; i < parameters.size(); ++i) {
    points.push_back(edge.curve.at(mix(parameters[i - 1], parameters[i], 0.5)));
    points.push_back(edge.curve.at(parameters[i]));
  }
  return points;
}

std::vector<Vec3> points_along(const Solid& solid, const Coedge& coedge) {
  std::vector<Vec3> points = sample_edge(solid.edges[coedge.edge]);
  if (!coedge.forward) std::ranges::reverse(points);
  return points;
}

}  // namespace trueup
