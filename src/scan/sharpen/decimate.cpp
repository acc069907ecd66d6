#include "scan/sharpen/decimate.hpp"

#include <utility>

#include "scan/sharpen/zones.hpp"

namespace trueup::scan {
namespace {

/// Each pass collapses edges up to a length: so many spacings at first, and so many times as long in the next.
constexpr double kFirstLength = 1.6;
constexpr double kLengthening = 1.7;
constexpr int kMostPasses = 40;
constexpr int kMostTries = 3;
/// Twice the area over the squares of the sides; 0.29 at best.
constexpr double kLeastQuality = 0.012;
/// Of a chord, and of a free-form triangle in one collapse.
constexpr double kWidestTurn = 28 * kDegree;
/// A share of the size: splines need points to follow.
constexpr double kLongestFreeEdge = 0.04;
/// In spacings: how near an edge that no two surfaces give keeps to its samples.
constexpr double kFreeBorder = 0.35;

class Decimator {
 public:
  /// It collapses edges up to the length `longest`.
  Decimator(Collapsible& collapsible, std::vector<double>& errors, const Segmentation& segmentation,
            const Precision& precision, double longest)
      : patches_(segmentation.patches),
        precision_(precision),
        collapsible_(collapsible),
        mesh_(collapsible.mesh()),
        errors_(errors),
        longest_(longest) {}

  /// Removes the vertex if it can.
  void operator()(int vertex, std::vector<int>& spokes) {
    around_.swap(spokes);
    remove(vertex);
  }

 private:
  const Vec3& at(int vertex) const { return mesh_.vertices[vertex]; }
  const MeshPatch* analytic(int half_edge) const {
    const int label = collapsible_.label(half_edge);
    return label != kNone && patches_[label].kind == PatchKind::analytic ? &patches_[label] : nullptr;
  }

  void remove(int v) {
    borders_.clear();
    for (const int h : around_)
      if (collapsible_.is_border(h)) borders_.push_back(h);
    options_.clear();
    for (const int h : borders_.empty() ? around_ : borders_)
      if (const Vec3 edge = at(mesh_.to(h)) - at(v); dot(edge, edge) <= square(longest_))
        options_.emplace_back(dot(edge, edge), h);
    std::ranges::sort(options_);
    for (int i = 0; i < std::min(kMostTries, count_of(options_)); ++i) {
      const auto [length, h] = options_[i];
      const auto error = length == 0 ? std::optional(errors_[v]) : error_of(h);
      if (!error || !collapsible_.can_collapse(h, around_)) continue;
      errors_[mesh_.to(h)] = std::max(errors_[mesh_.to(h)], *error);
      collapsible_.collapse(h, around_);
      return;
    }
  }

  /// Nothing if the collapse is not allowed.
  std::optional<double> error_of(int h) const {
    if (borders_.size() > 2) return std::nullopt;
    if (borders_.empty()) {
      if (!keeps_shape(h)) return std::nullopt;
      const double error = analytic(h) != nullptr ? 0 : errors_[mesh_.from(h)] + height_lost(h);
      return error <= precision_.sag ? std::optional(error) : std::nullopt;
    }
    const Vec3& own = at(mesh_.from(h));
    const Vec3& end = at(mesh_.to(h));
    const int behind = mesh_.to(borders_[borders_[0] == h ? 1 : 0]);
    if (behind == collapsible_.apex(h) || behind == collapsible_.apex(mesh_.twins[h]))
      if (collapsible_.is_border(behind == collapsible_.apex(h) ? SurfaceMesh::next(h)
                                                                : SurfaceMesh::previous(mesh_.twins[h])))
        return std::nullopt;
    const bool determined = analytic(h) != nullptr && analytic(mesh_.twins[h]) != nullptr;
    const double off = Axis{end, normalized(at(behind) - end)}.distance(own);
    // Snapping has put it beyond its neighbour on the same edge.
    if (determined && dot(own - at(behind), end - own) < 0 && off < precision_.spacing) return errors_[mesh_.from(h)];
    const double error = errors_[mesh_.from(h)] + off;
    const double limit = determined ? precision_.sag : std::max(precision_.sag, kFreeBorder * precision_.spacing);
    return error <= limit && keeps_shape(h) ? std::optional(error) : std::nullopt;
  }

  /// How far a free-form vertex lies from the triangle that will cover it.
  double height_lost(int h) const {
    const Vec3& own = at(mesh_.from(h));
    const Vec3& end = at(mesh_.to(h));
    std::pair<double, double> best{-INFINITY, INFINITY};
    for (const int spoke : around_) {
      const Vec3 a = at(mesh_.to(spoke)) - end;
      const Vec3 b = at(collapsible_.apex(spoke)) - end;
      const Vec3 normal = normalized(cross(a, b));
      if (normal == Vec3{}) continue;
      const double inside =
          std::min(dot(cross(normalized(a), own - end), normal), dot(cross(own - end, normalized(b)), normal));
      best = std::max(best, {inside, std::abs(dot(own - end, normal))});
    }
    return best.second;
  }

  bool follows(const Primitive& surface, const Vec3& a, const Vec3& b) const {
    static const double least_cosine = std::cos(kWidestTurn);
    return distance_to(surface, mix(a, b, 0.5)) <= precision_.sag &&
           (dot(offset_from(surface, a).normal, offset_from(surface, b).normal) > least_cosine ||
            norm(a - b) < precision_.spacing / 2);
  }

  Vec3 free_normal(int label) const {
    Vec3 sum;
    for (const int h : around_)
      if (collapsible_.label(h) == label) sum += mesh_.area_vector(h / 3);
    return normalized(sum);
  }

  /// The worst quality among some triangles, and the area of those that are folded over.
  struct Shape {
    double worst = kLeastQuality;
    double folded = 0;
  };

  /// Of the triangles about the vertex if it stood at `tip`. Those that this leaves no area are passed over.
  Shape shape_about(int tip) const {
    static const double least_cosine = std::cos(2 * kWidestTurn);
    const Vec3& own = at(mesh_.from(around_[0]));
    Shape shape;
    int label = kNone;
    Vec3 up;
    for (const int h : around_) {
      if (collapsible_.label(h) == kNone || mesh_.to(h) == tip || collapsible_.apex(h) == tip) continue;
      if (std::exchange(label, collapsible_.label(h)) != collapsible_.label(h)) {
        const MeshPatch* patch = analytic(h);
        up = patch != nullptr ? (patch->reversed ? -1 : 1) * offset_from(patch->primitive, own).normal
                              : free_normal(label);
      }
      const Vec3 a = at(mesh_.to(h)) - at(tip);
      const Vec3 b = at(collapsible_.apex(h)) - at(tip);
      const Vec3 side = at(mesh_.to(h)) - at(collapsible_.apex(h));
      const Vec3 area = cross(a, b);
      const double upright = dot(area, up);
      const double quality = upright / (dot(a, a) + dot(b, b) + dot(side, side));
      const bool is_steep = square(upright) < square(least_cosine) * dot(area, area);
      shape = {std::min(shape.worst, is_steep ? std::min(quality, 0.0) : quality),
               shape.folded + std::max(0.0, -upright)};
    }
    return shape;
  }

  /// Whether the edges that a collapse makes follow their faces.
  bool keeps_to_faces(int collapsed) const {
    const Vec3& own = at(mesh_.from(collapsed));
    const Vec3& end = at(mesh_.to(collapsed));
    return std::ranges::all_of(around_, [&](int h) {
      const MeshPatch* patch = analytic(h);
      if ((patch != nullptr && is_plane(patch->primitive)) || collapsible_.label(h) == kNone || h == collapsed ||
          collapsible_.apex(h) == mesh_.to(collapsed))
        return true;
      const Vec3& a = at(mesh_.to(h));
      if (patch == nullptr) return norm(a - end) <= std::max(kLongestFreeEdge * precision_.size, norm(a - own));
      return follows(patch->primitive, end, a) &&
             (borders_.empty() || follows(patch->primitive, end, at(collapsible_.apex(h))));
    });
  }

  /// No triangle may become a sliver or fold over, unless one about the vertex is worse now.
  bool keeps_shape(int collapsed) const {
    if (const Shape then = shape_about(mesh_.to(collapsed)); then.worst < kLeastQuality) {
      const Shape now = shape_about(mesh_.from(collapsed));
      if (now.worst > 0 ? then.worst < now.worst : then.folded > now.folded) return false;
    }
    return keeps_to_faces(collapsed);
  }

  const std::vector<MeshPatch>& patches_;
  const Precision& precision_;
  Collapsible& collapsible_;
  const SurfaceMesh& mesh_;
  std::vector<double>& errors_;  ///< By vertex: how far the mesh about it may have left the first one.
  double longest_;
  std::vector<int> around_;
  std::vector<int> borders_;
  std::vector<std::pair<double, int>> options_;
};

}  // namespace

std::vector<int> decimate(SurfaceMesh& mesh, Segmentation& segmentation, const Precision& precision, int original) {
  Collapsible collapsible(std::move(mesh), segmentation.patch_of);
  std::vector<double> errors(collapsible.mesh().vertices.size());
  Zones zones(collapsible, original);
  double longest = kFirstLength * precision.spacing;
  for (int pass = 0; pass < kMostPasses; ++pass, longest *= kLengthening) {
    const size_t gone = zones.sweep([&] { return Decimator(collapsible, errors, segmentation, precision, longest); });
    if (gone == 0 && longest > precision.size) break;
  }
  Collapsible::Result result = collapsible.finish();
  mesh = std::move(result.mesh);
  mesh.moved = true;
  segmentation.patch_of = std::move(result.labels);
  return std::move(result.vertex_of);
}

}  // namespace trueup::scan
