#include "intent/features/mirrors.hpp"

#include "brep/chart.hpp"
#include "geometry/point_index.hpp"
#include "geometry/small_matrix.hpp"

namespace trueup::intent {
namespace {

/// Tessellations of two like faces differ by less than this share, in area and of the size in their centroids.
constexpr double kTessellation = 0.03;
/// A face is held against no more of its likes than this, since each mirror costs a look at every face.
constexpr size_t kMostLikes = 256;
/// So many of the largest faces place a mirror exactly, with the two that suggested it.
constexpr int kPlacingFaces = 16;
constexpr int kPlacingSteps = 3;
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
    choose_witnesses();
  }

  /// Every mirror runs through the centre, and takes a face to one of its likes or to itself. So it lies midway between
  /// the first witness and a like, or holds that and lies so for the second, or holds both.
  std::vector<Vec3> rough_normals() const {
    std::vector<Vec3> normals;
    for (const int witness : witnesses_)
      for (const int like : likes_of(witness))
        if (const Vec3 normal = normalized(arm_of(like) - arm_of(witness));
            witness == witnesses_[0] || std::abs(dot(normal, arm_of(witnesses_[0]))) <= roughness())
          normals.push_back(normal);
    if (witnesses_.size() == 2) normals.push_back(normalized(cross(arm_of(witnesses_[0]), arm_of(witnesses_[1]))));
    return normals;
  }

  /// The mesh's centroids place the plane roughly, and the faces' surfaces exactly.
  std::optional<Plane> across(const Vec3& normal, bool is_rough) const {
    Plane mirror{centre_, normal};
    std::vector<int> placing = witnesses_;
    for (int f = 0; f < std::min(kPlacingFaces, design_.face_count()); ++f) placing.push_back(f);
    if (const int face = first_across(normal); face != kNone) placing.push_back(face);
    std::vector<std::pair<int, int>> pairs;
    for (const int face : placing)
      if (pairs.emplace_back(face, design_.face_at(partner_of(design_.faces[face].id, mirror, roughness()))).second ==
          kNone)
        return std::nullopt;
    for (int step = 0; step < kPlacingSteps; ++step) mirror = improved(mirror, pairs, is_rough);
    for (const FaceId id : part_.faces.ids())
      if (!partner_of(id, mirror, part_.precision.loose)) return std::nullopt;
    return mirror;
  }

 private:
  double roughness() const { return kTessellation * part_.precision.size / 4; }
  Vec3 arm_of(int face) const { return centroids_[design_.faces[face].id.index] - centre_; }

  /// The face that is farthest from the centre, and the one farthest from the line to that. Where all centroids lie
  /// in line, as on a turned part, there are fewer.
  void choose_witnesses() {
    for (Vec3 line; witnesses_.size() < 2; line = normalized(arm_of(witnesses_[0]))) {
      std::pair<double, int> farthest{roughness(), kNone};
      for (int f = 0; f < design_.face_count(); ++f) farthest = std::max(farthest, {norm(reject(arm_of(f), line)), f});
      if (farthest.second == kNone) return;
      witnesses_.push_back(farthest.second);
    }
  }

  std::vector<int> likes_of(int face) const {
    std::vector<int> likes;
    for (int f = 0; f < design_.face_count() && likes.size() < kMostLikes; ++f)
      if (f != face && design_.model[f].type == design_.model[face].type &&
          std::abs(design_.faces[f].area / design_.faces[face].area - 1) <= kTessellation &&
          std::abs(norm(arm_of(f)) - norm(arm_of(face))) <= roughness())
        likes.push_back(f);
    return likes;
  }

  /// The largest face that would move if a mirror with this normal did.
  int first_across(const Vec3& normal) const {
    for (int f = 0; f < design_.face_count(); ++f) {
      const solve::Element& surface = design_.model[f];
      const double along = surface.is(solve::ElementType::plane) ? norm(cross(surface.axis, normal))
                                                                 : std::abs(dot(surface.axis, normal));
      if (surface.has_centre() || along <= design_.faces[f].uncertainty.direction) return f;
    }
    return kNone;
  }

  /// A step of Gauss-Newton that brings the faces' images onto their partners.
  Plane improved(const Plane& mirror, std::span<const std::pair<int, int>> pairs, bool may_turn) const {
    constexpr double kRidge = 1e-9;
    const Frame frame = Frame::about(mirror.origin, mirror.axis);
    const double per_arc = may_turn ? 1 / part_.precision.size : 0;
    NormalEquations<3> equations;
    for (const auto& [face, partner] : pairs)
      for (const Vec3& anchor : design_.faces[face].anchors) {
        const Vec3 p = frame.local(projected(primitive_of(design_.model[face]), anchor));
        const Offset offset = offset_from(primitive_of(design_.model[partner]), frame.global({p.x, p.y, -p.z}));
        const Vec3 n = frame.local(frame.origin + offset.normal);
        equations.add({per_arc * (p.x * n.z + p.z * n.x), per_arc * (p.y * n.z + p.z * n.y), -n.z},
                      offset.distance / 2);
      }
    const auto step = equations.solve(0, kRidge).value_or(std::array<double, 3>{});
    return {mirror.origin + step[2] * frame.z, normalized(frame.z + per_arc * (step[0] * frame.x + step[1] * frame.y))};
  }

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
  std::vector<int> witnesses_;
};

/// These are exact, and serve where the centroids say nothing.
std::vector<Vec3> main_normals(const std::vector<Direction>& directions) {
  const auto main = std::span(directions).first(std::min(kImportantDirections, count_of(directions)));
  std::vector<Vec3> normals;
  for (const Direction& direction : main) normals.push_back(direction.axis);
  for (size_t i = 0; i < main.size(); ++i)
    for (size_t j = 0; j < i; ++j)
      normals.insert(normals.end(),
                     {main[i].axis + main[j].axis, main[i].axis - main[j].axis, cross(main[i].axis, main[j].axis)});
  return normals;
}

}  // namespace

std::vector<Plane> find_mirror_planes(Design& design, const std::vector<Direction>& directions) {
  constexpr double kDistinct = 1e-3;
  const MirrorTest test(design);
  std::vector<Plane> planes;
  std::vector<Vec3> tried;
  const auto is_along = [&](const Vec3& a, const Vec3& b) { return norm(cross(a, b)) < kDistinct; };
  const auto consider = [&](const Vec3& normal, bool is_rough) {
    if (std::ranges::any_of(tried, [&](const Vec3& other) { return is_along(other, normal); })) return;
    const auto plane = test.across(normal, is_rough);
    if (plane && std::ranges::none_of(planes, [&](const Plane& other) { return is_along(other.axis, plane->axis); }))
      planes.push_back(*plane);
    if (plane || !is_rough) tried.push_back(normal);
  };
  for (const Vec3& normal : main_normals(directions))
    if (norm(normal) >= kDistinct) consider(normalized(normal), false);
  for (const Vec3& normal : test.rough_normals())
    if (normal != Vec3{}) consider(normal, true);
  return planes;
}

}  // namespace trueup::intent
