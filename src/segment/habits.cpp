#include "segment/habits.hpp"

#include "part/support.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

constexpr Coarseness kUsualExport{15 * kDegree, 1e-3};
/// Fewer triangles may lie on their surface by chance.
constexpr size_t kFewestTriangles = 7;
constexpr int kMostLooks = 64;
/// The share of a face's triangles that are no coarser than its full ones, and of the faces that keep to the rule.
constexpr double kFullTriangle = 0.75;
constexpr double kLawful = 0.95;
/// Cuts leave many shallow triangles in a full chord.
constexpr double kDeepTriangle = 0.9;
/// A share of the curved faces. Some exporters put a vertex on a chord now and then.
constexpr double kLeastCut = 0.06;
/// In noises.
constexpr double kSurelyOff = 10;
constexpr size_t kMainAxes = 2;
constexpr double kSameStep = 0.1 * kDegree;

struct CurvedFace {
  Primitive surface;
  Coarseness chords;  ///< Of its full ones.
  double area = 0;
  bool is_cut = false;
};

CurvedFace look_at(const SurfaceMesh& mesh, const Primitive& surface, std::span<const int> triangles,
                   std::span<const int> facet_of, std::span<const int> facet_sizes, const Tolerances& tolerances) {
  CurvedFace face{surface};
  std::vector<double> steps;
  std::vector<double> sags;
  double deepest = 0;
  const int stride = 1 + count_of(triangles) / kMostLooks;
  for (size_t i = 0; i < triangles.size(); i += stride) {
    const auto corners = mesh.corners(triangles[i]);
    const Coarseness one = coarseness_of(surface, corners, 4 * tolerances.loose);
    steps.push_back(one.step);
    sags.push_back(one.sag);
    face.area += stride * norm(mesh.area_vector(triangles[i]));
    // What is left of a side is still flat, and keeps some corners on the surface. Under noise any two triangles are.
    const auto is_exact = [&](const Vec3& corner) { return distance_to(surface, corner) <= tolerances.noise; };
    if (facet_sizes[facet_of[triangles[i]]] < (tolerances.is_noisy() ? 3 : 2) ||
        std::ranges::none_of(corners, is_exact))
      continue;
    for (const Vec3& corner : corners) deepest = std::max(deepest, -offset_from(surface, corner).distance);
  }
  // A doubly curved face steps both ways, and its triangles span the diagonal.
  face.chords = {quantile(std::move(steps), kFullTriangle) / (is_ruled(surface) ? 1 : std::numbers::sqrt2),
                 quantile(std::move(sags), kDeepTriangle)};
  face.is_cut = is_ruled(surface) && deepest > std::max(face.chords.sag / 8, kSurelyOff * tolerances.noise);
  return face;
}

/// One cut face is enough where all circles have one count of sides, which a CAD program's seldom have.
bool was_cut(std::span<const CurvedFace> faces) {
  constexpr double kMostOfThem = 0.8;
  const auto cut = std::ranges::find_if(faces, &CurvedFace::is_cut);
  if (cut == faces.end()) return false;
  int ruled = 0;
  int alike = 0;
  for (const CurvedFace& face : faces) {
    ruled += is_ruled(face.surface) ? 1 : 0;
    alike += is_ruled(face.surface) && std::abs(face.chords.step - cut->chords.step) < kSameStep ? 1 : 0;
  }
  return alike > kMostOfThem * ruled ||
         static_cast<double>(std::ranges::count_if(faces, &CurvedFace::is_cut)) > kLeastCut * count_of(faces);
}

/// The larger circles have more say. A turned outline is divided as its widest ring is, so its other rings have none.
bool has_default_circles(std::span<const CurvedFace> faces, const Tolerances& tolerances) {
  std::vector<const CurvedFace*> defaults;
  std::vector<const CurvedFace*> others;
  double votes = 0;
  for (const CurvedFace& face : faces)
    if (const auto* cylinder = std::get_if<Cylinder>(&face.surface)) {
      const bool is_default = is_default_step(face.chords.step, cylinder->radius, tolerances.noise);
      (is_default ? defaults : others).push_back(&face);
      votes += is_default ? cylinder->radius : 0;
    }
  for (size_t i = 0; i < others.size() && votes > 0; ++i) {
    const auto& own = std::get<Cylinder>(others[i]->surface);
    const auto is_turned_with = [&](const CurvedFace* face) {
      return std::abs(face->chords.step - others[i]->chords.step) < kSameStep &&
             axis_of(face->surface)->distance(own.origin) < tolerances.loose;
    };
    if (std::ranges::none_of(defaults, is_turned_with)) votes -= own.radius;
  }
  return votes > 0;
}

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
  std::vector<int> facet_sizes(segmentation.facet_of.size());
  for (const int facet : segmentation.facet_of) ++facet_sizes[facet];
  const auto all = triangles_by_patch(segmentation);
  std::vector<size_t> curved;
  for (size_t p = 0; p < all.size(); ++p)
    if (const MeshPatch& patch = segmentation.patches[p];
        patch.kind == PatchKind::analytic && !is_plane(patch.primitive) && all[p].size() >= kFewestTriangles)
      curved.push_back(p);
  std::vector<CurvedFace> faces(curved.size());
  parallel_for(count_of(faces), [&](int i) {
    faces[i] = look_at(mesh, segmentation.patches[curved[i]].primitive, all[curved[i]], segmentation.facet_of,
                       facet_sizes, tolerances);
  });
  if (faces.empty()) {
    const double sag = kUsualExport.sag * tolerances.size;
    return {{kUsualExport.step, sag}, sag};
  }
  std::ranges::stable_sort(faces, std::greater{}, &CurvedFace::area);
  Habits habits;
  std::vector<double> steps;
  std::vector<double> sags;
  for (const CurvedFace& face : faces) {
    steps.push_back(face.chords.step);
    sags.push_back(face.chords.sag);
    if (!std::holds_alternative<Cone>(face.surface)) habits.radii.push_back(radius_of(face.surface));
  }
  std::ranges::sort(habits.radii);
  habits.has_default_circles = !tolerances.min_sides && has_default_circles(faces, tolerances);
  habits.is_cut = habits.has_default_circles || was_cut(faces);
  habits.deepest_sag = std::ranges::max(sags);
  habits.rule = {quantile(steps, kLawful), habits.is_cut ? habits.deepest_sag : quantile(sags, kLawful)};
  for (const CurvedFace& face : faces)
    if (const auto axis = axis_of(face.surface); axis && habits.is_cut && habits.main_axes.size() < kMainAxes)
      habits.main_axes.push_back(*axis);
  return habits;
}

double default_step(double radius) {
  constexpr double kFewestSides = 5;
  constexpr double kMostSides = 30;
  return kTurn / std::ceil(std::clamp(kPi * radius, kFewestSides, kMostSides));
}

bool is_default_step(double step, double radius, double noise) {
  constexpr double kRoundRadius = 0.025;
  if (!(std::abs(step - default_step(radius)) * radius < 4 * noise)) return false;
  // A socket or a nut trap of that size is round across its flats instead.
  return std::round(kTurn / step) != 6 || std::abs(std::remainder(radius, kRoundRadius)) < 4 * noise;
}

}  // namespace trueup
