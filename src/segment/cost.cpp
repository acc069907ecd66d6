#include "segment/cost.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/repair/box_tree.hpp"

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

/// A mesher rounds its count of steps, so chords may exceed its rule by these factors. A quad's diagonal spans more.
constexpr double kStepSlack = 1.25;
constexpr double kDiagonalSlack = 1.8;
constexpr double kSagSlack = 1.7;
/// In parameters: for each nat of excess beyond that, and at most, which is about a plane's price.
constexpr double kExcess = 5;
constexpr double kMostExcess = 1.5;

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
  repair::Box profile;
  double across = 0;
  for (const Vec3& point : points) {
    profile.add(Vec3{axis.distance(point), dot(point - axis.origin, axis.direction), 0});
    across = std::max(across, norm(reject(point - points[0], axis.direction)));
  }
  return profile.high - profile.low + Vec3{0, 0, across};
}

}  // namespace

Cost::Cost(const SurfaceMesh& mesh, const Tolerances& tolerances, Habits habits)
    : mesh_(mesh),
      tolerances_(tolerances),
      habits_(std::move(habits)),
      scatter_(tolerances.noise / kScattersPerNoise),
      spread_(std::max(tolerances.loose / 3, 2 * scatter_)),
      displaced_(kRare + std::log(spread_ / scatter_)),
      parameter_(std::max(kRare, std::log(kParameterRange * tolerances.size / scatter_))) {
  on_chord_ = displaced_ + std::log(1 + rule().sag / spread_) + parameter_;
}

double Cost::of_vertex(double offset, bool may_be_on_chord) const {
  const double cost = std::min(square(offset / scatter_) / 2, displaced_ + square(offset / spread_) / 2);
  return may_be_on_chord && offset < 0 && -offset < kSagSlack * rule().sag ? std::min(cost, on_chord_) : cost;
}

double Cost::of_chords(const Primitive& surface, const std::array<Vec3, 3>& corners) const {
  const auto [step, sag] = coarseness_of(surface, corners, 4 * reach());
  if (tolerances_.min_sides && is_ruled(surface) && kTurn / step + 0.25 < *tolerances_.min_sides) return kHopeless;
  const double widest = rule().step * (is_ruled(surface) ? kStepSlack : kDiagonalSlack);
  // Meshers mind how far the normals turn, and a flat cone's turn little.
  const auto* cone = std::get_if<Cone>(&surface);
  const double turn = cone != nullptr ? step * std::cos(cone->half_angle) : step;
  const double excess = std::max(turn / widest, std::sqrt(sag / (kSagSlack * rule().sag + tolerances_.noise)));
  if (excess <= 1) return 0;
  if (const auto axis = axis_of(surface); axis && is_ruled(surface) && !tolerances_.min_sides) {
    const double radius =
        std::max({axis->distance(corners[0]), axis->distance(corners[1]), axis->distance(corners[2])});
    if (is_default_step(step, radius, tolerances_.noise)) return 0;
  }
  const double beyond_all = std::max(0.0, sag / (kFarthestChord * tolerances_.size + kSagSlack * rule().sag) - 1);
  return parameter_ * (std::min(kMostExcess, kExcess * std::log(excess)) + kExcess * beyond_all);
}

double Cost::of_triangle(const Explanation& face, int triangle) const {
  // A smooth face foretells a vertex about half as well as a primitive that the modeller left it off.
  if (!face.surface) return displaced_ / 2;
  const auto corners = mesh_.corners(triangle);
  const bool is_curved = !is_plane(*face.surface);
  std::array<Offset, 3> offsets;
  double cost = 0;
  for (int k = 0; k < 3; ++k) {
    offsets[k] = offset_from(*face.surface, corners[k]);
    cost += of_vertex(offsets[k].distance, is_curved) / 3;
    if (!(cost < kHopeless)) return kHopeless;
  }
  const Vec3 area = cross(corners[1] - corners[0], corners[2] - corners[0]);
  const double longest =
      std::max({norm(corners[1] - corners[0]), norm(corners[2] - corners[1]), norm(corners[0] - corners[2])});
  // A sliver may face anywhere.
  if (norm(area) > 2 * reach() * longest) {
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

bool Cost::is_coaxial(const Primitive& surface, const Border& border, std::span<const Vec3> outline) const {
  const auto axis = border.beyond->surface ? axis_of(*border.beyond->surface) : std::nullopt;
  if (!axis) return false;
  if (const auto* sphere = std::get_if<Sphere>(&surface)) return axis->distance(sphere->origin) < reach();
  const auto own = axis_of(surface);
  if (!own) return false;
  // A short arc fixes its axis poorly, so it is enough that the neighbour's would do.
  if (std::holds_alternative<Cylinder>(surface)) return spread_about(*axis, outline).x < 2 * reach();
  if (std::holds_alternative<Cone>(surface)) return largest_distance(fit_cone(outline, *axis), outline) < reach();
  const Vec3& point = mesh_.vertices[mesh_.from(border.half_edges[0])];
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

double Cost::of_face(const Explanation& face, std::span<const Border> borders) const {
  if (!face.surface) return kFace + kFreeFormParameters * parameter_;
  const Primitive& surface = *face.surface;
  const std::vector<Vec3> outline = is_plane(surface) ? std::vector<Vec3>{} : outline_of(mesh_, borders);
  bool coaxial = false;
  std::array<double, 2> savings{};
  for (const Border& border : borders) {
    const bool shares_axis = is_coaxial(surface, border, outline);
    // Two pieces of one face do not explain each other.
    if (shares_axis && surface.index() == border.beyond->surface->index() &&
        largest_distance(*border.beyond->surface, outline) < 3 * tolerances_.noise)
      continue;
    coaxial = coaxial || shares_axis;
    const double saving = std::min(kTangency * parameter_, -std::log(kink_at(face, border)) - 1);
    savings = {std::max(savings[0], saving), std::clamp(saving, savings[1], savings[0])};
  }
  double parameters = (coaxial ? kCoaxialParameters : kParameters)[surface.index()];
  if (is_nearly_simpler(surface, outline)) parameters += kNearlySimpler;
  if (!coaxial && !std::holds_alternative<Cone>(surface) && is_known_radius(radius_of(surface)))
    parameters -= kKnownRadius;
  return kFace + parameter_ * parameters - savings[0] - savings[1];
}

}  // namespace trueup
