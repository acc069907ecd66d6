#include "history/sizing/relations.hpp"

#include "history/sketch_placement.hpp"

namespace trueup::history {
namespace {

class Relater {
 public:
  explicit Relater(Skeleton& skeleton) : skeleton_(skeleton), tolerance_(skeleton.target.tolerance()) {}

  void run() {
    for (const Linear& coordinate : skeleton_.operations[0].anchors[0]) keep(coordinate);
    for (const Operation& operation : skeleton_.operations) {
      keep_strokes_joined(operation);
      keep_symmetry(operation);
      keep_origin(operation);
      keep_spread(operation);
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

  void keep_strokes_joined(const Operation& operation) {
    for (const Entity& entity : operation.entities) {
      const Entity& before = operation.entities[entity.before];
      const auto start = operation.start_of(entity);
      if (operation.revolves() && (entity.stroke.is_arc() || entity.stroke.carrier.normal.y == 0))
        keep(entity.stroke.is_arc() ? entity.centre[0] : entity.offset);
      if (!start || &before == &entity || (!entity.stroke.is_arc() && !before.stroke.is_arc())) continue;
      const Entity& other = entity.stroke.is_arc() ? before : entity;
      const Carrier& carrier = other.stroke.carrier;
      if (!carrier.is_circle()) {
        keep(along(carrier.normal, *start) - other.offset);
        continue;
      }
      const Vec2 way = unit(entity.stroke.carrier.centre - carrier.centre);
      keep(*start,
           moved(other.centre, std::copysign(1.0, dot(way, entity.stroke.from - carrier.centre)) * way, other.radius));
    }
  }

  void keep_symmetry(const Operation& operation) {
    if (operation.revolves()) return;
    const Profile& profile = operation.shape().profile;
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
          const Entity& entity = operation.entities[first + (flipped ? count_of(profile[c]) - 1 - i : i)];
          const Entity& image = operation.entities[(*places)[first + i]];
          keep(entity.stroke.is_arc() ? entity.radius - image.radius : entity.offset - image.offset);
          if (entity.stroke.is_arc())
            keep(Point2{along(x, entity.centre), (flipped ? -1 : 1) * along(quarter_turned(x), entity.centre)},
                 image.centre);
        }
    }
  }

  /// A profile and its origin could slide against each other, and change nothing.
  void keep_origin(const Operation& operation) {
    for (const int d : {0, 1}) {
      if (operation.revolves() ? d == 0 : operation.is_centred[d]) continue;
      const bool is_at_home =
          !operation.revolves() && operation.anchors.size() == 1 && &operation != skeleton_.operations.data();
      if (is_at_home && keep(along(d == 0 ? operation.frame(0).x : operation.frame(0).y, operation.anchors[0])))
        continue;
      std::vector<Datum> datums = skeleton_.datums_of(operation, {1.0 - d, 1.0 * d});
      if (datums.empty()) continue;
      const Datum nearest = std::ranges::min(datums, {}, [](const Datum& one) { return std::abs(one.value); });
      if (!keep(nearest.place)) keep(nearest.place - Linear::number(nearest.value));
    }
  }

  void keep_spread(const Operation& operation) {
    const std::vector<Spread>& spreads = operation.batch.spreads;
    for (int copy = 0; !spreads.empty() && copy < count_of(operation.anchors); ++copy) {
      Point3 place = operation.middle;
      for (int i = count_of(spreads) - 1, left = copy; i >= 0; left /= spreads[i--].count) {
        const Spread& spread = spreads[i];
        place = spread.type == PatternType::circular
                    ? moved(place, operation.frame(copy).x, operation.spacings[i])
                    : moved(place,
                            operation.batch.is_mirrored()
                                ? operation.batch.plane.z
                                : (spread.angle == 0 ? operation.batch.plane.x : operation.batch.plane.y),
                            (left % spread.count - (spread.count - 1) / 2.0) * operation.spacings[i]);
      }
      keep(place, operation.anchors[copy]);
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
    if (skeleton_.operations.size() < 2 || skeleton_.operations[1].batch.wall == 0) return;
    const Operation& shell = skeleton_.operations[1];
    for (const Side& inner : skeleton_.sides)
      for (const Side& outer :
           inner.operation == 1 && inner.entity != Side::kNearEnd ? std::span(skeleton_.sides) : std::span<Side>{}) {
        const std::vector<Vec3> marks = outer.operation == 0 ? skeleton_.marks_of(inner) : std::vector<Vec3>{};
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
    for (const Operation& operation : skeleton_.operations)
      for (const Datum& datum : skeleton_.datums_of(operation, 0, axis))
        if (datum.kind == Datum::Kind::flat && datum.is_real) flats.push_back(datum);
    for (const Operation& operation : skeleton_.operations) {
      if (!operation.batch.spreads.empty() &&
          (std::abs(dot(axis, operation.batch.plane.z)) < 1e-9) != operation.batch.is_mirrored())
        join(along(axis, operation.middle), true);
      std::vector<Linear> own;
      for (int copy = 0; copy < count_of(operation.anchors); ++copy) {
        std::vector<Datum> datums = skeleton_.datums_of(operation, copy, axis);
        const bool is_centred =
            !datums.empty() && datums[0].kind == Datum::Kind::centre && datums[0].place.terms.size() == 1;
        if (is_centred) own.push_back(datums[0].place);
        for (const Datum& datum : datums)
          if (datum.kind == Datum::Kind::centre && datum.is_real &&
              (&datum == datums.data() || operation.entities.size() < 4))
            join(datum.place, true);
        std::erase_if(datums, [](const Datum& datum) { return datum.kind != Datum::Kind::flat || !datum.is_real; });
        if (is_centred || datums.size() < 2) continue;
        const auto [low, high] = std::ranges::minmax(datums, {}, &Datum::value);
        if (high.value - low.value > 4 * tolerance_) join(0.5 * (low.place + high.place), true);
      }
      if (&operation == skeleton_.operations.data() && flats.size() > 1) {
        const auto [low, high] = std::ranges::minmax(flats, {}, &Datum::value);
        join(0.5 * (low.place + high.place), true);
      }
      constexpr size_t kMostPairs = 24;
      for (size_t a = 0; operation.batch.spreads.empty() && a < std::min(kMostPairs, own.size()); ++a)
        for (size_t b = 0; b < a; ++b) join(0.5 * (own[a] + own[b]), false);
    }
  }

  Skeleton& skeleton_;
  double tolerance_;
};

}  // namespace

void impose_relations(Skeleton& skeleton) { Relater(skeleton).run(); }

}  // namespace trueup::history
