#include "intent/features/mirrors.hpp"

#include "brep/chart.hpp"
#include "geometry/point_index.hpp"
#include "intent/positions.hpp"

namespace trueup::intent {
namespace {

/// Tessellations of two like faces differ by less than this share, in area and of the size in their centroids.
constexpr double kTessellation = 0.03;
constexpr size_t kMostSpokes = 12;
constexpr size_t kLikelyPartners = 8;

class MirrorTest {
 public:
  explicit MirrorTest(const Design& design)
      : design_(design), part_(design.part), centroids_(centroids_of(design.part)), index_(centroids_) {
    double area = 0;
    for (const FaceId id : part_.faces.ids()) {
      areas_.push_back(part_.mesh_area(part_.faces[id]));
      centre_ += areas_.back() * centroids_[id.index];
      area += areas_.back();
    }
    centre_ = centre_ / area;
  }

  const Vec3& centre() const { return centre_; }

  /// The mesh's centroid places the plane roughly, and the largest face that stands across it exactly.
  std::optional<Plane> across(const Vec3& normal) const {
    Plane mirror{centre_, normal};
    for (int f = 0; f < design_.face_count(); ++f) {
      const solve::Element& surface = design_.model[f];
      const bool is_flat = surface.is(solve::ElementType::plane);
      if (!surface.has_centre() && (is_flat ? norm(cross(surface.axis, normal)) : std::abs(dot(surface.axis, normal))) >
                                       design_.faces[f].leeway.direction)
        continue;
      const int partner =
          design_.face_at(partner_of(design_.faces[f].id, mirror, kTessellation * part_.precision.size / 4));
      if (partner == kNone) return std::nullopt;
      mirror.origin += dot(mix(surface.origin, design_.model[partner].origin, 0.5) - centre_, normal) * normal;
      break;
    }
    for (const FaceId id : part_.faces.ids())
      if (!partner_of(id, mirror, part_.precision.loose)) return std::nullopt;
    return mirror;
  }

 private:
  static std::vector<Vec3> centroids_of(const Part& part) {
    std::vector<Vec3> centroids;
    for (const Face& face : part.faces) {
      Vec3 moment;
      double area = 0;
      for (const int t : part.triangles_of(face)) {
        moment += norm(part.mesh.area_vector(t)) * mean_of<Vec3>(part.mesh.corners(t));
        area += norm(part.mesh.area_vector(t));
      }
      centroids.push_back(moment /
                          std::max(face.is_wall() ? area : part.mesh_area(face), square(part.precision.noise)));
    }
    return centroids;
  }

  /// A twisted wall's centroid does not show its hand.
  bool is_wall_image(FaceId wall, FaceId other, const auto& image, double tolerance) const {
    constexpr size_t kLooks = 16;
    if (!part_.faces[other].is_wall()) return false;
    const brep::Chart chart(part_, other);
    const size_t count = part_.triangles_of(wall).size();
    for (size_t i = 0; i < count; i += 1 + count / kLooks)
      if (std::abs(chart.height(image(part_.faces[wall].spline->samples[i].point))) > tolerance) return false;
    return true;
  }

  FaceId partner_of(FaceId id, const Plane& mirror, double tolerance) const {
    const auto image = [&](const Vec3& p) { return p - 2 * offset_from(mirror, p).distance * mirror.axis; };
    const Vec3 wanted = image(centroids_[id.index]);
    const int own = design_.face_at(id);
    std::array<int, kLikelyPartners> room{};
    for (const int other : index_.nearest(wanted, room)) {
      const int face = design_.face_at({other});
      if (norm(centroids_[other] - wanted) > tolerance + kTessellation * std::sqrt(areas_[other]) ||
          std::abs(areas_[other] / areas_[id.index] - 1) > kTessellation || (own == kNone) != (face == kNone))
        continue;
      const auto lands = [&](const Vec3& anchor) {
        return distance_to(primitive_of(design_.model[face]),
                           image(projected(primitive_of(design_.model[own]), anchor))) <= tolerance;
      };
      if (part_.faces[id].is_wall() && !is_wall_image(id, {other}, image, tolerance)) continue;
      if (own == kNone || std::ranges::all_of(design_.faces[own].anchors, lands)) return {other};
    }
    return {};
  }

  const Design& design_;
  const Part& part_;
  std::vector<Vec3> centroids_;
  PointIndex index_;
  std::vector<double> areas_;
  Vec3 centre_;
};

std::vector<Vec3> likely_normals(Design& design, const std::vector<Direction>& directions, const Vec3& centre) {
  const auto main = std::span(directions).first(std::min(kImportantDirections, count_of(directions)));
  std::vector<Vec3> normals;
  for (const Direction& direction : main) normals.push_back(direction.axis);
  for (size_t i = 0; i < main.size(); ++i)
    for (size_t j = 0; j < i; ++j)
      normals.insert(normals.end(),
                     {main[i].axis + main[j].axis, main[i].axis - main[j].axis, cross(main[i].axis, main[j].axis)});
  const std::vector<Site> axes = main.empty() ? std::vector<Site>{} : axes_of(design, main[0]);
  for (size_t i = 1; i < std::min(kMostSpokes, axes.size()); ++i) {
    const auto spoke = [&](size_t k) {
      return reject(design.model[axes[k].element].origin - design.model[axes[0].element].origin, main[0].axis);
    };
    if (Axis{design.model[axes[0].element].origin, main[0].axis}.distance(centre) > kTessellation * design.model.size())
      break;
    normals.insert(normals.end(), {cross(spoke(i), main[0].axis), spoke(i) - spoke(1)});
  }
  return normals;
}

}  // namespace

std::vector<Plane> find_mirror_planes(Design& design, const std::vector<Direction>& directions) {
  constexpr double kDistinct = 1e-3;
  const MirrorTest test(design);
  std::vector<Plane> planes;
  std::vector<Vec3> tried;
  for (const Vec3& normal : likely_normals(design, directions, test.centre())) {
    const auto is_same = [&](const Vec3& other) { return norm(cross(other, normalized(normal))) < kDistinct; };
    if (norm(normal) < kDistinct || std::ranges::any_of(tried, is_same)) continue;
    if (const auto plane = test.across(tried.emplace_back(normalized(normal)))) planes.push_back(*plane);
  }
  return planes;
}

}  // namespace trueup::intent
