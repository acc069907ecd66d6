#include "pipeline/edit/hints.hpp"

#include <fmt/format.h>

#include <complex>
#include <map>
#include <set>

#include "geometry/direct_fit.hpp"
#include "geometry/disjoint_sets.hpp"
#include "geometry/primitive_ops.hpp"
#include "part/triangle_finder.hpp"
#include "solve/single_fit.hpp"

namespace trueup {
namespace {

using solve::ElementType;

/// A share of the size. Faces that lie farther from a surface are something else, whatever a hint says.
constexpr double kFarthest = 0.03;
/// The mean cosine between a face's triangles and its surface.
constexpr double kLeastAgreement = 0.75;
constexpr int kHexagonSides = 6;

ElementType type_called(const solve::Token& shape) {
  for (const ElementType type : {ElementType::cylinder, ElementType::cone, ElementType::sphere, ElementType::torus})
    if (shape.text == name_of(type)) return type;
  return ElementType::plane;
}

class Corrector {
 public:
  Corrector(const Job& job, const Segmentation& found, const CadBody* cad)
      : mesh_(job.mesh),
        result_{found, job.precision,
                job.measured != nullptr ? *job.measured : support_of(job.mesh, found, job.precision, cad)} {}

  void follow(Hint& hint) {
    const TriangleFinder finder(mesh_, between_tessellations(result_.precision) + result_.precision.spacing);
    std::set<int> patches;
    for (const Vec3& place : hint.places) patches.insert(finder.label_at(place, result_.segmentation.patch_of, kNone));
    if (patches.contains(kNone)) return;
    hint.is_taken = true;
    std::vector<int> triangles;
    for (int t = 0; t < mesh_.triangle_count(); ++t)
      if (patches.contains(result_.segmentation.patch_of[t])) triangles.push_back(t);
    const std::vector<Vec3> points = points_of(patches, triangles);
    if (hint.shape.text == "hexagon") {
      make_hexagon(hint, triangles, points);
    } else {
      make_faces(hint, triangles, points, type_called(hint.shape));
    }
  }

  Hinted finish() && { return std::move(result_); }

 private:
  /// A scan's mesh has been moved onto the surfaces that were found, so its own points count.
  std::vector<Vec3> points_of(const std::set<int>& patches, std::vector<int> triangles) const {
    if (!result_.precision.is_scan()) return mesh_.points_of(triangles);
    std::erase_if(triangles, [&](int t) { return !result_.support[result_.segmentation.patch_of[t]].points.empty(); });
    std::vector<Vec3> points = mesh_.points_of(triangles);
    for (const int patch : patches) std::ranges::copy(result_.support[patch].points, std::back_inserter(points));
    return points;
  }

  Vec3 centre_of(int triangle) const { return mean_of<Vec3>(mesh_.corners(triangle)); }

  /// The direction that the triangles all run along, or nearly.
  Vec3 run_of(std::span<const int> triangles) const {
    std::vector<Vec3> normals;
    for (const int t : triangles) normals.insert(normals.end(), {mesh_.area_vector(t), -mesh_.area_vector(t)});
    return principal_axes(normals).vectors[0];
  }

  /// Several cylinders pass through a coarse prism's few vertices, so the triangles give the direction.
  std::optional<Primitive> fit(ElementType type, std::span<const int> triangles, std::span<const Vec3> points) const {
    constexpr int kSteps = 30;
    if (points.size() < 3) return std::nullopt;
    if (type == ElementType::plane) return fit_plane(points);
    if (type == ElementType::cylinder) {
      const auto start = fit_cylinder(points, run_of(triangles));
      return start ? std::optional(primitive_of(solve::polish(solve::element_of(*start), points, kSteps)))
                   : std::nullopt;
    }
    const auto element = solve::fit_alone(type, points, false);
    return element ? std::optional(primitive_of(*element)) : std::nullopt;
  }

  /// From -1, if the surface's normal points into the material all over, to 1.
  double agreement_of(const Primitive& surface, std::span<const int> triangles) const {
    double along = 0;
    double area = 0;
    for (const int t : triangles) {
      along += dot(mesh_.area_vector(t), offset_from(surface, centre_of(t)).normal);
      area += norm(mesh_.area_vector(t));
    }
    return along / area;
  }

  void allow_for(const Primitive& surface, std::span<const int> triangles) {
    double& sag = result_.segmentation.sag;
    for (const int t : triangles) {
      const auto [a, b, c] = mesh_.corners(t);
      sag = std::max(sag, largest_distance(surface, std::array{a, b, c, (a + b) / 2, (b + c) / 2, (c + a) / 2}));
    }
    result_.precision.sag = std::max(result_.precision.sag, sag);
  }

  std::vector<std::vector<int>> pieces_of(std::span<const int> triangles) const {
    DisjointSets sets(mesh_.triangle_count());
    for (const int t : triangles)
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (std::ranges::binary_search(triangles, mesh_.across(h))) sets.join(t, mesh_.across(h));
    std::map<int, std::vector<int>> by_root;
    for (const int t : triangles) by_root[sets.find(t)].push_back(t);
    std::vector<std::vector<int>> pieces;
    pieces.reserve(by_root.size());
    for (auto& entry : by_root) pieces.push_back(std::move(entry.second));
    return pieces;
  }

  /// One for each connected piece, all on one surface.
  void make_faces(const Hint& hint, std::span<const int> triangles, std::span<const Vec3> points, ElementType type) {
    std::optional<Primitive> surface = fit(type, triangles, points);
    const double agreement = surface ? agreement_of(*surface, triangles) : 0;
    if (!surface || !(std::abs(agreement) >= kLeastAgreement))
      fail_at(hint.shape, fmt::format("these faces are nothing like {}", hint.meaning()));
    if (const double off = largest_distance(*surface, points); off > kFarthest * result_.precision.size)
      fail_at(hint.shape, fmt::format("these faces lie {:.2g} mm from {}, which is too far", off, hint.meaning()));
    auto* plane = std::get_if<Plane>(&*surface);
    if (plane != nullptr && agreement < 0) plane->axis = -plane->axis;
    allow_for(*surface, triangles);
    const double slack = std::max(result_.precision.noise, rms_from(*surface, points));
    for (const std::vector<int>& piece : pieces_of(triangles)) {
      for (const int t : piece) result_.segmentation.patch_of[t] = count_of(result_.segmentation.patches);
      result_.segmentation.patches.push_back({.primitive = *surface, .reversed = plane == nullptr && agreement < 0});
      result_.support.push_back({.points = {points.begin(), points.end()}, .slack = slack});
      result_.triangles.emplace_back(&hint, piece[0]);
    }
  }

  /// The angle about the frame's axis at which a hexagon has the middle of a side. A mesh shows that by its normals,
  /// and a scan's points lie farthest out at the corners.
  double side_angle(const Frame& frame, std::span<const int> triangles, std::span<const Vec3> points) const {
    const auto turned = [&](const Vec3& v) {
      return std::polar(1.0, kHexagonSides * std::atan2(dot(v, frame.y), dot(v, frame.x)));
    };
    const auto reach = [&](const Vec3& point) { return norm(reject(point - frame.origin, frame.z)); };
    std::complex<double> sum;
    if (result_.precision.is_scan()) {
      double mean = 0;
      for (const Vec3& point : points) mean += reach(point) / count_of(points);
      for (const Vec3& point : points) sum += (mean - reach(point)) * turned(point - frame.origin);
    } else {
      for (const int t : triangles) sum += norm(mesh_.area_vector(t)) * turned(mesh_.area_vector(t));
    }
    return std::arg(sum) / kHexagonSides;
  }

  void make_hexagon(const Hint& hint, std::span<const int> triangles, std::span<const Vec3> points) {
    constexpr double kSide = kTurn / kHexagonSides;
    const auto round = fit(ElementType::cylinder, triangles, points);
    const auto axis = round ? axis_of(*round) : std::nullopt;
    if (!axis) fail_at(hint.shape, "these faces are nothing like a hexagon");
    const Frame frame = Frame::about(axis->origin, axis->direction);
    const double start = side_angle(frame, triangles, points) - kSide / 2;
    const auto side_of = [&](const Vec3& point) {
      const Vec3 local = frame.local(point);
      return std::min(kHexagonSides - 1, static_cast<int>(wrapped(std::atan2(local.y, local.x) - start) / kSide));
    };
    std::array<std::vector<int>, kHexagonSides> sides;
    for (const int t : triangles) sides[side_of(centre_of(t))].push_back(t);
    for (int side = 0; side < kHexagonSides; ++side) {
      std::vector<Vec3> own = result_.precision.is_scan() ? std::vector<Vec3>{} : mesh_.points_of(sides[side]);
      if (result_.precision.is_scan())
        std::ranges::copy_if(points, std::back_inserter(own), [&](const Vec3& p) { return side_of(p) == side; });
      make_faces(hint, sides[side], own, ElementType::plane);
    }
  }

  const SurfaceMesh& mesh_;
  Hinted result_;
};

}  // namespace

Hinted follow_hints(const Job& job, const Segmentation& found, const CadBody* cad, std::span<Hint> hints) {
  Corrector corrector(job, found, cad);
  for (Hint& hint : hints) corrector.follow(hint);
  return std::move(corrector).finish();
}

void check_hints(const Hinted& hinted, const Segmentation& built, const Built& solid) {
  for (const auto& [hint, triangle] : hinted.triangles) {
    const int patch = built.patch_of[triangle];
    const auto is_own = [&](FaceId face) { return face && solid.part.patch_of(face) == patch; };
    const auto is_at_fault = [&](const Flaw& flaw) {
      return flaw.harm != Flaw::Harm::unchecked && (is_own(flaw.face) || is_own(flaw.other));
    };
    if (solid.is_spoilt() || built.patches[patch].kind != PatchKind::analytic ||
        std::ranges::any_of(solid.flaws, is_at_fault))
      fail_at(hint->shape, fmt::format("as {}, these faces do not meet their neighbours", hint->meaning()));
  }
}

}  // namespace trueup
