#include "segment/cost.hpp"

#include "geometry/box_tree.hpp"
#include "geometry/direct_fit.hpp"

namespace trueup {
namespace {

/// The odds against a vertex being displaced, and against one more face, in nats.
constexpr double kRare = 4;
constexpr double kFace = 3;
/// The share of the size within which a face's neighbours leave each of its parameters free.
constexpr double kParameterRange = 0.02;

/// In parameters, by type in the order of Primitive. A face starts from its neighbours' edges, so it has fewer than its
/// surface; and fewer still about a neighbour's axis.
constexpr std::array kParameters{1.0, 2.3, 3.0, 3.3, 4.0};
constexpr std::array kCoaxialParameters{1.0, 0.6, 1.2, 2.0, 2.6};
constexpr double kFreeFormParameters = 6;
/// What one tangent neighbour saves at most; two count.
constexpr double kTangency = 0.5;
constexpr double kKnownRadius = 0.6;
/// No designer draws a cone that only just differs from a cylinder, or the like.
constexpr double kNearlySimpler = 3;
/// Errors may agree along a whole rim, so such a surface must also gain so many nats for each vertex of its border.
constexpr double kWarp = 0.5;

/// A mesher rounds its count of steps, so chords may exceed its rule by these factors. A quad's diagonal spans more.
constexpr double kStepSlack = 1.25;
constexpr double kDiagonalSlack = 1.8;
constexpr double kSagSlack = 1.7;
/// In parameters: for each nat of excess beyond that, and at most, which is about a plane's price.
constexpr double kExcess = 5;
constexpr double kMostExcess = 1.5;

/// In parameters: for a chord that was cut, which no longer shows its corners.
constexpr double kCutChord = 0.45;

/// A rule that is coarser than this may have been learnt from polygons that are meant as such.
constexpr double kPolygonStep = 45 * kDegree;
/// In millimetres: the sag of the largest pentagon among OpenSCAD's default circles.
constexpr double kDeepestDefault = 0.31;

/// A share of the size by which no chord sags, whatever the rule.
constexpr double kFarthestChord = 4e-3;

/// A few vertices from all round a face.
std::vector<Vec3> outline_of(const SurfaceMesh& mesh, std::span<const Border> borders) {
  constexpr size_t kLooks = 8;
  std::vector<Vec3> points;
  for (const Border& border : borders)
    for (size_t i = 0; i < border.half_edges.size(); i += 1 + border.half_edges.size() / kLooks)
      points.push_back(mesh.vertices[mesh.from(border.half_edges[i])]);
  return points;
}

/// How far points spread away from an axis, along it, and across it.
Vec3 spread_about(const Axis& axis, std::span<const Vec3> points) {
  Box profile;
  double across = 0;
  for (const Vec3& point : points) {
    profile.add(Vec3{axis.distance(point), dot(point - axis.origin, axis.direction), 0});
    across = std::max(across, norm(reject(point - points[0], axis.direction)));
  }
  return profile.high - profile.low + Vec3{0, 0, across};
}

}  // namespace

Cost::Cost(const FacetGraph& graph, const Tolerances& tolerances, Habits habits)
    : graph_(graph),
      mesh_(graph.mesh),
      tolerances_(tolerances),
      habits_(std::move(habits)),
      deepest_(std::max(kSagSlack * rule().sag, habits_.has_default_circles ? kDeepestDefault : 0)),
      scatter_(tolerances.noise / kScattersPerNoise),
      spread_(std::max(tolerances.loose / 3, 2 * scatter_)),
      displaced_(kRare + std::log(spread_ / scatter_)),
      parameter_(std::max(kRare, std::log(kParameterRange * tolerances.size / scatter_))) {
  on_chord_ = displaced_ + std::log(1 + rule().sag / spread_) + parameter_;
}

double Cost::of_vertex(double offset) const {
  return std::min(square(offset / scatter_) / 2, displaced_ + square(offset / spread_) / 2);
}

/// That the mesher's rule allows a chord there.
double Cost::widest_step_at(const Primitive& surface, const std::array<Vec3, 3>& corners) const {
  if (!is_ruled(surface)) return rule().step * kDiagonalSlack;
  if (!habits_.has_default_circles) return rule().step * kStepSlack;
  const Axis axis = *axis_of(surface);
  const double radius = std::max({axis.distance(corners[0]), axis.distance(corners[1]), axis.distance(corners[2])});
  return std::max(rule().step * kStepSlack, default_step(radius) + kDegree);
}

/// How many chords of the face hang together about the start of a half-edge, with its own. No more than 3.
int Cost::count_chords_at(const Explanation& face, int half_edge, double step) const {
  constexpr int kEnough = 3;
  const Vec3 normal = face.outward_normal(mesh_.vertices[mesh_.from(half_edge)]);
  const auto facet_at = [&](int h) -> const Facet& { return graph_.facets[graph_.facet_of[h / 3]]; };
  const auto turn = [&](int h, bool onward) {
    if (onward) return mesh_.next_spoke(h);
    return mesh_.twins[h] == kNone ? kNone : SurfaceMesh::next(mesh_.twins[h]);
  };
  int count = 1;
  for (const bool onward : {true, false})
    for (int h = half_edge, next = turn(h, onward); next != kNone && count < kEnough; next = turn(h = next, onward)) {
      if (next == half_edge) return count;
      const Facet& from = facet_at(h);
      const Facet& to = facet_at(next);
      if (&to == &from || &to == &facet_at(half_edge)) continue;
      if (dot(to.normal, normal) < std::cos(step / 2) ||
          !is_within_chords(*face.surface, offset_from(*face.surface, to.centroid).distance))
        break;
      // Rounding breaks a chord into facets that are all but coplanar.
      count += std::abs(dot(to.centroid - from.centroid, from.normal)) > tolerances_.searched ? 1 : 0;
    }
  return count;
}

double Cost::depth_of_chords(const Primitive& surface) const {
  const bool is_by_step =
      habits_.is_cut && !std::holds_alternative<Torus>(surface) && kStepSlack * rule().step < kPolygonStep;
  const double radius = is_by_step ? std::min(radius_of(surface), tolerances_.size / 2) : 0;
  const double depth = std::max(deepest_, kSagSlack * radius * square(rule().step) / 8);
  // A flat cone's chords hardly leave it.
  const auto* cone = std::get_if<Cone>(&surface);
  return cone != nullptr ? depth * std::min(1.0, 2 * std::cos(cone->half_angle)) : depth;
}

bool Cost::is_within_chords(const Primitive& surface, double offset) const {
  // Only a saddle's chords lie on both sides of it.
  const bool has_two_sides = habits_.is_cut && std::holds_alternative<Torus>(surface);
  return (offset < 0 || has_two_sides) && std::abs(offset) < depth_of_chords(surface);
}

/// Any gently bent facets lie within some torus or sphere. There a chord must keep an edge on the surface to be cheaper
/// than a plane, and a corner to be as cheap.
double Cost::of_cut_chord(const Primitive& surface, const Facet& facet) const {
  constexpr std::array kByExactCorners{2.0, 1.0, kCutChord};
  if (is_ruled(surface)) return kCutChord * parameter_;
  const auto exact = std::ranges::count_if(
      facet.vertices, [&](int v) { return distance_to(surface, mesh_.vertices[v]) < tolerances_.noise; });
  return kByExactCorners[std::min<size_t>(exact, 2)] * parameter_;
}

/// A cut leaves vertices within a chord, where they tell nothing, and on the creases between two.
double Cost::of_vertices_on_chords(const Explanation& face, int triangle, const std::array<Offset, 3>& offsets) const {
  const Facet& facet = graph_.facets[graph_.facet_of[triangle]];
  const double step = widest_step_at(*face.surface, mesh_.corners(triangle));
  const bool is_piece = habits_.is_cut && std::ranges::all_of(offsets, [&](const Offset& at) {
                          return face.sense * dot(at.normal, facet.normal) > std::cos(step / 2);
                        });
  // A ruled face's creases lie on it, and the others' sag too.
  const double on_crease = is_ruled(*face.surface) ? kRare : 0;
  const std::array prices{0.0, on_crease, on_chord_};
  double cost = is_piece ? of_cut_chord(*face.surface, facet) / count_of(facet.triangles) : 0;
  for (int k = 0; k < 3; ++k) {
    double own = of_vertex(offsets[k].distance);
    if (own > kExact && is_within_chords(*face.surface, offsets[k].distance))
      own = std::min(own, is_piece ? prices[count_chords_at(face, 3 * triangle + k, step) - 1] : prices.back());
    cost += own / 3;
  }
  return cost;
}

double Cost::of_chords(const Primitive& surface, const std::array<Vec3, 3>& corners) const {
  const auto [step, sag] = coarseness_of(surface, corners, 4 * reach());
  if (tolerances_.min_sides && is_ruled(surface) && kTurn / step + 0.25 < *tolerances_.min_sides) return kHopeless;
  const double widest = rule().step * (is_ruled(surface) ? kStepSlack : kDiagonalSlack);
  // Meshers mind how far the normals turn, and a flat cone's turn little.
  const auto* cone = std::get_if<Cone>(&surface);
  const double turn = cone != nullptr ? step * std::cos(cone->half_angle) : step;
  // Those who cut meshes count sides, and do not mind their sag. But any few rings lie on a deep sphere or torus.
  if (habits_.is_cut && step <= widest && widest < kPolygonStep && (is_ruled(surface) || sag < 2 * deepest_)) return 0;
  const double excess = std::max(turn / widest, std::sqrt(sag / (kSagSlack * rule().sag + tolerances_.noise)));
  if (excess <= 1) return 0;
  if (const auto axis = axis_of(surface); axis && is_ruled(surface) && !tolerances_.min_sides) {
    const double radius =
        std::max({axis->distance(corners[0]), axis->distance(corners[1]), axis->distance(corners[2])});
    if (is_default_step(step, radius, tolerances_.noise)) return 0;
    // A turned outline is divided as its widest ring is, and a cut leaves less of a side. Six sides may be a socket.
    const bool is_hexagon = std::abs(step - kTurn / 6) < kDegree;
    if (habits_.has_default_circles && step < default_step(radius) && sag < deepest_ && !is_hexagon) return 0;
  }
  const double beyond_all = std::max(0.0, sag / (kFarthestChord * tolerances_.size + kSagSlack * rule().sag) - 1);
  return parameter_ * (std::min(kMostExcess, kExcess * std::log(excess)) + kExcess * beyond_all);
}

double Cost::of_free_triangle(int triangle) const {
  constexpr size_t kMostLinks = 12;
  constexpr double kFreeFormSags = 4;
  // A smooth face foretells a vertex about half as well as a primitive that the modeller left it off.
  const double usual = displaced_ / 2;
  if (!habits_.is_cut) return usual;
  // Those who cut meshes draw free-form walls as flat strips, and lone triangles come of hulls.
  const Facet& facet = graph_.facets[graph_.facet_of[triangle]];
  if (facet.triangles.size() == 1) return 2 * usual;
  const auto sags = [&](const Facet::Link& link) {
    return link.angle < 2 * rule().step && facet.area > kFreeFormSags * graph_.facets[link.facet].area &&
           facet.area / link.length * link.angle / 4 > kFreeFormSags * rule().sag;
  };
  const bool is_too_wide = facet.links.size() <= kMostLinks && std::ranges::any_of(facet.links, sags);
  return usual + (is_too_wide ? kMostExcess * parameter_ / count_of(facet.triangles) : 0);
}

double Cost::of_triangle(const Explanation& face, int triangle) const {
  if (!face.surface) return of_free_triangle(triangle);
  const auto corners = mesh_.corners(triangle);
  const bool is_curved = !is_plane(*face.surface);
  std::array<Offset, 3> offsets;
  double cost = 0;
  bool is_inside = false;
  for (int k = 0; k < 3; ++k) {
    offsets[k] = offset_from(*face.surface, corners[k]);
    const double own = of_vertex(offsets[k].distance);
    const bool may_be_on_chord = is_curved && own > displaced_ && is_within_chords(*face.surface, offsets[k].distance);
    if (!may_be_on_chord && !(own < 3 * kHopeless)) return kHopeless;
    is_inside = is_inside || may_be_on_chord;
    cost += own / 3;
  }
  if (is_inside) cost = std::min(cost, of_vertices_on_chords(face, triangle, offsets));
  const Vec3 area = cross(corners[1] - corners[0], corners[2] - corners[0]);
  // A sliver may face anywhere.
  if (norm(area) > 2 * reach() * mesh_.longest_edge(triangle)) {
    const double facing =
        dot(normalized(area), is_curved ? face.outward_normal(mean_of<Vec3>(corners)) : face.sense * offsets[0].normal);
    cost += parameter_ * square(1 - facing) * 2;
  }
  if (is_curved) cost += of_chords(*face.surface, corners);
  return cost < kHopeless ? cost : kHopeless;
}

bool Cost::may_be_chords(double width, double other_width, double crease) const {
  const auto [narrower, wider] = std::minmax(width, other_width);
  if (narrower < 4 * reach()) return true;
  if (wider - narrower < reach() && is_default_step(crease, wider / (2 * std::sin(crease / 2)), reach())) return true;
  if (habits_.has_default_circles && crease < default_step(wider / (2 * std::sin(crease / 2))) + kDegree) return true;
  if (habits_.is_cut && crease < std::min(kStepSlack * rule().step, kPolygonStep)) return true;
  // On the circle through both, the wider one sags so much.
  const double sag = square(wider) * crease / (4 * (narrower + wider));
  return crease < 2 * rule().step && sag < 4 * rule().sag + reach();
}

double Cost::kink_at(const Explanation& face, const Border& border) const {
  if (!face.surface || !border.beyond->surface || border.crease > tolerances_.widest_step) return 1;
  constexpr size_t kMostLooks = 6;
  double mismatch = 0;
  int looks = 0;
  for (size_t i = 0; i < border.half_edges.size(); i += 1 + border.half_edges.size() / kMostLooks)
    for (const int v : {mesh_.from(border.half_edges[i]), mesh_.to(border.half_edges[i])}) {
      mismatch += norm(face.outward_normal(mesh_.vertices[v]) - border.beyond->outward_normal(mesh_.vertices[v]));
      ++looks;
    }
  return mismatch / looks < border.crease ? mismatch / looks / border.crease : 1;
}

bool Cost::is_coaxial(const Primitive& surface, const std::optional<Axis>& axis, std::span<const Vec3> outline) const {
  if (!axis || outline.empty()) return false;
  if (const auto* sphere = std::get_if<Sphere>(&surface)) return axis->distance(sphere->origin) < reach();
  const auto own = axis_of(surface);
  if (!own) return false;
  // A short arc fixes its axis poorly, so it is enough that the neighbour's would do.
  if (std::holds_alternative<Cylinder>(surface) && spread_about(*axis, outline).x < 2 * reach()) return true;
  if (std::holds_alternative<Cone>(surface) && largest_distance(fit_cone(outline, *axis), outline) < reach())
    return true;
  const Vec3& point = outline[0];
  return axis->distance(own->foot(point)) + norm(cross(own->direction, axis->direction)) * own->distance(point) <
         reach();
}

bool Cost::is_nearly_simpler(const Primitive& surface, std::span<const Vec3> outline) const {
  // A narrow fillet is nearly flat too, but it is a cylinder of a usual radius.
  const bool is_cylinder = std::holds_alternative<Cylinder>(surface);
  if (outline.empty() || (is_cylinder && radius_of(surface) < tolerances_.size)) return false;
  if (largest_distance(fit_plane(outline), outline) < reach() && distance_to(surface, mean_of(outline)) < reach())
    return true;
  const auto axis = axis_of(surface);
  if (!axis || is_cylinder) return false;
  const auto* torus = std::get_if<Torus>(&surface);
  if (torus != nullptr && std::abs(torus->major_radius) < reach()) return true;
  const auto [radial, axial, across] = spread_about(*axis, outline);
  const double width = std::hypot(radial, axial);
  // One ring does not show the tip within it.
  if (width < reach()) return torus != nullptr;
  if (torus == nullptr) return std::min(radial, axial) < 2 * reach();
  return std::min(square(width) / torus->radius, square(across) / axis->distance(outline[0])) < 8 * reach();
}

bool Cost::is_known_radius(double radius) const {
  constexpr double kAlike = 0.01;
  const auto nearest = std::ranges::lower_bound(habits_.radii, (1 - kAlike) * radius);
  return nearest != habits_.radii.end() && *nearest <= (1 + kAlike) * radius;
}

int Cost::count_corners(std::span<const Border> borders) const {
  const auto vector_of = [&](int h) { return mesh_.vertices[mesh_.to(h)] - mesh_.vertices[mesh_.from(h)]; };
  int corners = 0;
  for (const Border& border : borders) {
    if (border.beyond->surface || border.crease > tolerances_.widest_step) continue;
    std::vector<int> by_start = border.half_edges;
    const auto start_of = [&](int h) { return mesh_.from(h); };
    std::ranges::sort(by_start, {}, start_of);
    for (const int h : by_start) {
      const auto next = std::ranges::lower_bound(by_start, mesh_.to(h), {}, start_of);
      if (next == by_start.end() || mesh_.from(*next) != mesh_.to(h)) continue;
      const double turn = angle_between(vector_of(h), vector_of(*next));
      const double sag = std::min(norm(vector_of(h)), norm(vector_of(*next))) * turn / 8;
      corners += turn > tolerances_.widest_step || sag > 2 * kSagSlack * rule().sag + reach() ? 1 : 0;
    }
  }
  return corners;
}

double Cost::of_face(const Explanation& face, std::span<const Border> borders) const {
  if (!face.surface) return kFace + kFreeFormParameters * parameter_;
  const Primitive& surface = *face.surface;
  const std::vector<Vec3> outline = is_plane(surface) ? std::vector<Vec3>{} : outline_of(mesh_, borders);
  bool coaxial = std::ranges::any_of(main_axes(), [&](const Axis& axis) { return is_coaxial(surface, axis, outline); });
  std::array<double, 2> savings{};
  for (const Border& border : borders) {
    const bool shares_axis = border.beyond->surface && is_coaxial(surface, axis_of(*border.beyond->surface), outline);
    // Two pieces of one face do not explain each other.
    if (shares_axis && surface.index() == border.beyond->surface->index() &&
        largest_distance(*border.beyond->surface, outline) < reach())
      continue;
    coaxial = coaxial || shares_axis;
    const double saving = std::min(kTangency * parameter_, -std::log(kink_at(face, border)) - 1);
    savings = {std::max(savings[0], saving), std::clamp(saving, savings[1], savings[0])};
  }
  double parameters = (coaxial ? kCoaxialParameters : kParameters)[surface.index()];
  if (is_nearly_simpler(surface, outline)) {
    parameters += kNearlySimpler;
    for (const Border& border : borders) parameters += kWarp * count_of(border.half_edges) / parameter_;
  }
  if (!coaxial && !std::holds_alternative<Cone>(surface) && is_known_radius(radius_of(surface)))
    parameters -= kKnownRadius;
  // A chance fit ends wherever it drifts off, and so has a ragged border.
  parameters += count_corners(borders);
  return kFace + parameter_ * parameters - savings[0] - savings[1];
}

}  // namespace trueup
