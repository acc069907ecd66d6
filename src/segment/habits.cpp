#include "segment/habits.hpp"

#include "model/support.hpp"

namespace trueup {
namespace {

constexpr Coarseness kUsualExport{15 * kDegree, 1e-3};
/// Fewer triangles may lie on their surface by chance.
constexpr size_t kFewestTriangles = 7;
constexpr size_t kMostLooks = 64;
/// The share of a face's triangles that are no coarser than its full ones, and of the faces that keep to the rule.
constexpr double kFullTriangle = 0.75;
constexpr double kLawful = 0.95;
/// Cuts leave many shallow triangles in a full chord.
constexpr double kDeepTriangle = 0.9;

}  // namespace

Coarseness coarseness_of(const Primitive& surface, const std::array<Vec3, 3>& corners, double near_axis) {
  const auto* cone = std::get_if<Cone>(&surface);
  const auto direction = [&](const Vec3& point) {
    if (cone == nullptr) return offset_from(surface, point).normal;
    const Vec3 out = reject(point - cone->origin, cone->axis);
    return norm(out) < near_axis ? Vec3{} : normalized(out);
  };
  const std::array directions{direction(corners[0]), direction(corners[1]), direction(corners[2])};
  double chord = 0;
  double sag = 0;
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    if (directions[i] != Vec3{} && directions[j] != Vec3{})
      chord = std::max(chord, norm(directions[i] - directions[j]));
    sag = std::max(sag, distance_to(surface, mix(corners[i], corners[j], 0.5)));
  }
  return {2 * std::asin(std::min(1.0, chord / 2)), sag};
}

Habits habits_of(const SurfaceMesh& mesh, const Segmentation& segmentation, const Tolerances& tolerances) {
  Habits habits;
  std::vector<double> face_steps;
  std::vector<double> face_sags;
  const auto all = triangles_by_patch(segmentation);
  for (size_t p = 0; p < all.size(); ++p) {
    const Primitive& surface = segmentation.patches[p].primitive;
    if (segmentation.patches[p].kind != PatchKind::analytic || is_plane(surface) || all[p].size() < kFewestTriangles)
      continue;
    std::vector<double> steps;
    std::vector<double> sags;
    for (size_t i = 0; i < all[p].size(); i += 1 + all[p].size() / kMostLooks) {
      const Coarseness one = coarseness_of(surface, mesh.corners(all[p][i]), 4 * tolerances.loose);
      steps.push_back(one.step);
      sags.push_back(one.sag);
    }
    face_sags.push_back(quantile(std::move(sags), kDeepTriangle));
    // A doubly curved face steps both ways, and its triangles span the diagonal.
    face_steps.push_back(quantile(std::move(steps), kFullTriangle) / (is_ruled(surface) ? 1 : std::numbers::sqrt2));
    if (!std::holds_alternative<Cone>(surface)) habits.radii.push_back(radius_of(surface));
  }
  std::ranges::sort(habits.radii);
  habits.rule = {face_steps.empty() ? kUsualExport.step : quantile(face_steps, kLawful),
                 face_sags.empty() ? kUsualExport.sag * tolerances.size : quantile(face_sags, kLawful)};
  habits.deepest_sag = face_sags.empty() ? habits.rule.sag : std::ranges::max(face_sags);
  return habits;
}

bool is_default_step(double step, double radius, double noise) {
  constexpr double kFewestSides = 5;
  constexpr double kMostSides = 30;
  constexpr double kRoundRadius = 0.025;
  const double sides = std::ceil(std::clamp(kPi * radius, kFewestSides, kMostSides));
  if (!(std::abs(step - kTurn / sides) * radius < 4 * noise)) return false;
  // A socket or a nut trap of that size is round across its flats instead.
  return sides != 6 || std::abs(std::remainder(radius, kRoundRadius)) < 4 * noise;
}

}  // namespace trueup
