#include "history/sizing/relations.hpp"

#include "history/posture.hpp"

namespace trueup::history {
namespace {

class Relater {
 public:
  explicit Relater(Skeleton& skeleton) : skeleton_(skeleton), tolerance_(skeleton.target.tolerance()) {}

  void run() {
    for (const Linear& coordinate : skeleton_.limbs[0].anchors[0]) keep(coordinate);
    for (const Limb& limb : skeleton_.limbs) {
      keep_strokes_joined(limb);
      keep_symmetry(limb);
      keep_origin(limb);
      keep_spread(limb);
    }
    keep_wall_even();
    keep_surfaces_one();
    keep_tangent_faces();
    keep_corners();
    for (const Vec3& axis : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}) keep_centred(axis);
  }

 private:
  /// At zero, if it is that now.
  bool keep(const Linear& linear) {
    if (!(std::abs(skeleton_.system.value(linear)) < 4 * tolerance_)) return false;
    skeleton_.system.equate(linear);
    return true;
  }
  template <size_t N>
  void keep(const std::array<Linear, N>& a, const std::array<Linear, N>& b) {
    for (size_t d = 0; d < N; ++d) keep(a[d] - b[d]);
  }

  void keep_strokes_joined(const Limb& limb) {
    for (const Bone& bone : limb.bones) {
      const Bone& before = limb.bones[bone.before];
      const auto start = limb.start_of(bone);
      if (limb.revolves() && (bone.stroke.is_arc() || bone.stroke.carrier.normal.y == 0))
        keep(bone.stroke.is_arc() ? bone.centre[0] : bone.offset);
      if (!start || &before == &bone || (!bone.stroke.is_arc() && !before.stroke.is_arc())) continue;
      const Bone& other = bone.stroke.is_arc() ? before : bone;
      const Carrier& carrier = other.stroke.carrier;
      if (!carrier.is_circle()) {
        keep(along(carrier.normal, *start) - other.offset);
        continue;
      }
      const Vec2 way = unit(bone.stroke.carrier.centre - carrier.centre);
      keep(*start,
           moved(other.centre, std::copysign(1.0, dot(way, bone.stroke.from - carrier.centre)) * way, other.radius));
    }
  }

  void keep_symmetry(const Limb& limb) {
    if (limb.revolves()) return;
    const Profile& profile = limb.shape().profile;
    const int count = count_of(profile[0]);
    std::vector<std::pair<Vec2, bool>> moves{{{-1, 0}, true}, {{1, 0}, true}, {{-1, 0}, false}};
    // A square may become a rectangle.
    for (const int period : {1, 2, 3, 4})
      if (const int order = count / period; count % period == 0 && order > 2 && order != 4)
        moves.emplace_back(heading(kTurn / order), false);
    for (const auto& [x, flipped] : moves) {
      const auto places = match_strokes(seen_from(profile, {}, x, flipped), profile, tolerance_);
      for (int first = 0, c = 0; places && c < count_of(profile); first += count_of(profile[c++]))
        for (int i = 0; i < count_of(profile[c]); ++i) {
          const Bone& bone = limb.bones[first + (flipped ? count_of(profile[c]) - 1 - i : i)];
          const Bone& image = limb.bones[(*places)[first + i]];
          keep(bone.stroke.is_arc() ? bone.radius - image.radius : bone.offset - image.offset);
          if (bone.stroke.is_arc())
            keep(Point2{along(x, bone.centre), (flipped ? -1 : 1) * along(left_of(x), bone.centre)}, image.centre);
        }
    }
  }

  /// A profile and its origin could slide against each other, and change nothing.
  void keep_origin(const Limb& limb) {
    for (const int d : {0, 1}) {
      if (limb.revolves() ? d == 0 : limb.is_centred[d]) continue;
      const bool is_at_home = !limb.revolves() && limb.anchors.size() == 1 && &limb != skeleton_.limbs.data();
      if (is_at_home && keep(along(d == 0 ? limb.frame(0).x : limb.frame(0).y, limb.anchors[0]))) continue;
      std::vector<Datum> datums = skeleton_.datums_of(limb, {1.0 - d, 1.0 * d});
      if (datums.empty()) continue;
      const Datum nearest = std::ranges::min(datums, {}, [](const Datum& one) { return std::abs(one.value); });
      if (!keep(nearest.place)) keep(nearest.place - Linear::number(nearest.value));
    }
  }

  void keep_spread(const Limb& limb) {
    const std::vector<Spread>& spreads = limb.batch.spreads;
    for (int copy = 0; !spreads.empty() && copy < count_of(limb.anchors); ++copy) {
      Point3 place = limb.middle;
      for (int i = count_of(spreads) - 1, left = copy; i >= 0; left /= spreads[i--].count) {
        const Spread& spread = spreads[i];
        place = spread.type == PatternType::circular
                    ? moved(place, limb.frame(copy).x, limb.spacings[i])
                    : moved(place,
                            limb.batch.is_mirrored() ? limb.batch.plane.z
                                                     : (spread.angle == 0 ? limb.batch.plane.x : limb.batch.plane.y),
                            (left % spread.count - (spread.count - 1) / 2.0) * limb.spacings[i]);
      }
      keep(place, limb.anchors[copy]);
    }
  }

  void keep_together(const Side& one, const Side& other, const Vec3& point) {
    const Vec3 normal = offset_from((is_plane(other.surface) ? other : one).surface, point).normal;
    keep(skeleton_.support(one, point, normal) - skeleton_.support(other, point, normal));
  }

  void keep_surfaces_one() {
    const std::vector<Side>& sides = skeleton_.sides;
    for (int i = 0; i < count_of(sides); ++i)
      if (const int twin = skeleton_.twins[i]; twin != i)
        for (const Vec3& mark : skeleton_.marks_of(sides[i])) keep_together(sides[i], sides[twin], mark);
  }

  void keep_wall_even() {
    if (skeleton_.limbs.size() < 2 || skeleton_.limbs[1].batch.wall == 0) return;
    const Limb& shell = skeleton_.limbs[1];
    for (const Side& inner : skeleton_.sides)
      for (const Side& outer :
           inner.limb == 1 && inner.bone != Side::kNearEnd ? std::span(skeleton_.sides) : std::span<Side>{}) {
        const std::vector<Vec3> marks = outer.limb == 0 ? skeleton_.marks_of(inner) : std::vector<Vec3>{};
        const auto is_behind = [&](const Vec3& mark) {
          return std::abs(distance_to(outer.surface, mark) - shell.batch.wall) < 4 * tolerance_;
        };
        if (inner.surface.index() != outer.surface.index() || !std::ranges::all_of(marks, is_behind)) continue;
        for (const Vec3& mark : marks) {
          const auto [height, normal] = offset_from(outer.surface, mark);
          keep(skeleton_.support(inner, mark, normal) - skeleton_.support(outer, mark, normal) -
               std::copysign(1.0, height) * shell.wall);
        }
      }
  }

  const Side* side_of(FaceId face) const {
    const auto found = skeleton_.side_of.find(face);
    return found == skeleton_.side_of.end() ? nullptr : &skeleton_.sides[found->second];
  }

  void keep_tangent_faces() {
    for (const Edge& edge : skeleton_.target.solid().edges)
      if (edge.convexity == Convexity::tangent && side_of(edge.left) != nullptr && side_of(edge.right) != nullptr)
        keep_together(*side_of(edge.left), *side_of(edge.right), skeleton_.pose.local(edge.curve.at_share(0.5)));
  }

  /// Three surfaces always meet in a point. Each one more is a relation.
  void keep_corners() {
    const Solid& solid = skeleton_.target.solid();
    std::map<CornerId, std::vector<FaceId>> faces_at;
    for (const Edge& edge : solid.edges)
      for (const CornerId corner : {edge.from, edge.to})
        faces_at[corner].insert(faces_at[corner].end(), {edge.left, edge.right});
    for (auto& [corner, faces] : faces_at) {
      sort_unique(faces);
      std::erase_if(faces, [&](FaceId face) { return side_of(face) == nullptr; });
      if (faces.size() <= 3) continue;
      const Vec3 point = skeleton_.pose.local(solid.corners[corner].position);
      std::vector<std::pair<Vec3, Linear>> basis;
      for (const FaceId face : faces) {
        Vec3 normal = offset_from(side_of(face)->surface, point).normal;
        if (std::abs(normal.x * normal.y) + std::abs(normal.y * normal.z) + std::abs(normal.z * normal.x) < 1e-4)
          normal = {std::round(normal.x), std::round(normal.y), std::round(normal.z)};
        Linear support = skeleton_.support(*side_of(face), point, normal);
        for (const auto& [direction, known] : basis) {
          support.add(known, -dot(normal, direction));
          normal = reject(normal, direction);
        }
        if (norm(normal) > 1e-2) basis.emplace_back(normalized(normal), (1 / norm(normal)) * support);
        if (norm(normal) < 1e-9) keep(support);
      }
    }
  }

  void keep_centred(const Vec3& axis) {
    std::vector<Linear> centres;
    const auto join = [&](const Linear& centre, bool is_new) {
      if (std::ranges::none_of(centres,
                               [&](const Linear& known) {
                                 return std::abs(skeleton_.system.value(centre - known)) < kFineShare * tolerance_ &&
                                        keep(centre - known);
                               }) &&
          is_new)
        centres.push_back(centre);
    };
    std::vector<Datum> flats;
    for (const Limb& limb : skeleton_.limbs)
      for (const Datum& datum : skeleton_.datums_of(limb, 0, axis))
        if (datum.kind == Datum::Kind::flat && datum.is_real) flats.push_back(datum);
    for (const Limb& limb : skeleton_.limbs) {
      if (!limb.batch.spreads.empty() && (std::abs(dot(axis, limb.batch.plane.z)) < 1e-9) != limb.batch.is_mirrored())
        join(along(axis, limb.middle), true);
      std::vector<Linear> own;
      for (int copy = 0; copy < count_of(limb.anchors); ++copy) {
        std::vector<Datum> datums = skeleton_.datums_of(limb, copy, axis);
        const bool is_centred =
            !datums.empty() && datums[0].kind == Datum::Kind::centre && datums[0].place.terms.size() == 1;
        if (is_centred) own.push_back(datums[0].place);
        for (const Datum& datum : datums)
          if (datum.kind == Datum::Kind::centre && datum.is_real && (&datum == datums.data() || limb.bones.size() < 4))
            join(datum.place, true);
        std::erase_if(datums, [](const Datum& datum) { return datum.kind != Datum::Kind::flat || !datum.is_real; });
        if (is_centred || datums.size() < 2) continue;
        const auto [low, high] = std::ranges::minmax(datums, {}, &Datum::value);
        if (high.value - low.value > 4 * tolerance_) join(0.5 * (low.place + high.place), true);
      }
      if (&limb == skeleton_.limbs.data() && flats.size() > 1) {
        const auto [low, high] = std::ranges::minmax(flats, {}, &Datum::value);
        join(0.5 * (low.place + high.place), true);
      }
      constexpr size_t kMostPairs = 24;
      for (size_t a = 0; limb.batch.spreads.empty() && a < std::min(kMostPairs, own.size()); ++a)
        for (size_t b = 0; b < a; ++b) join(0.5 * (own[a] + own[b]), false);
    }
  }

  Skeleton& skeleton_;
  double tolerance_;
};

}  // namespace

void impose_relations(Skeleton& skeleton) { Relater(skeleton).run(); }

}  // namespace trueup::history
