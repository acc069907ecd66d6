#pragma once

#include "history/schedule.hpp"
#include "history/sizing/system.hpp"

namespace trueup::history {

/// Of the tolerance: how far a number may move only to be round, or equal to another. Where strokes cross at a small
/// angle, their corner moves much farther.
constexpr double kFineShare = 0.02;

/// A stroke whose place is unknown. A line keeps its direction.
struct Entity {
  Stroke stroke;
  Linear offset;
  Point2 centre;
  Linear radius;
  int before = 0;  ///< The entity that ends where it starts.
  bool is_smooth = false;
  bool is_real = false;  ///< It makes a face, or lies on one. Others only close a sketch, and get no parameters.

  /// Of its point with this normal, along that; `out` is the way from an arc's centre to that point.
  Linear support(const Vec2& normal, const Vec2& out) const {
    return stroke.is_arc() ? along(normal, centre) + dot(normal, out) * radius
                           : dot(normal, stroke.carrier.normal) * offset;
  }
};

/// A batch whose sizes and places are unknown.
struct Operation {
  Batch batch;  ///< In the program's coordinates.
  std::vector<Entity> entities;
  Linear length;                       ///< Of an extrusion.
  Linear wall;                         ///< Of a shell.
  std::vector<Point3> anchors;         ///< By tool: the origin of its frame.
  Point3 middle;                       ///< Of its spreads,
  std::vector<Linear> spacings;        ///< and their distances.
  std::array<bool, 2> is_centred{};    ///< Its profile is symmetric about its origin, in x and in y.
  std::array<bool, 2> has_real_end{};  ///< At an extrusion's sketch, and away from it.
  bool has_floor = false;              ///< That far end makes a face itself.

  const Tool& shape() const { return batch.tools[0]; }
  const Frame& frame(int copy) const { return batch.tools[copy].motion.frame; }
  bool revolves() const { return shape().motion.revolves; }
  /// The level of an extrusion's far end.
  Linear far_end() const { return (shape().cuts ? -1 : 1) * length; }
  /// Where an entity starts, unless it crosses an arc there.
  std::optional<Point2> start_of(const Entity& entity) const;
};

/// One surface of one tool.
struct Side {
  static constexpr int kNearEnd = -1;
  static constexpr int kFarEnd = -2;

  int operation = 0;
  int copy = 0;
  int entity = 0;  ///< Or an end.
  Primitive surface;
};

/// A place along some direction, that others can be measured from.
struct Datum {
  enum class Kind : std::uint8_t { flat, extreme, centre, corner };

  Kind kind = Kind::flat;
  Linear place;
  double value = 0;
  bool is_real = false;
};

/// The steps of a history with unknowns for all their sizes, and the surfaces that those give.
class Skeleton {
 public:
  /// It refers to the target.
  Skeleton(std::vector<Batch> batches, const Target& of);

  const Target& target;
  Frame pose;
  System system;
  std::vector<Operation> operations;
  std::vector<Side> sides;
  std::vector<int> twins;  ///< By side: the first on its surface.
  std::map<FaceId, int> side_of;

  /// Of the point of a side's surface that is near `point` and has this normal, along that.
  Linear support(const Side& side, const Vec3& point, const Vec3& normal) const;
  /// Of a round side's axis, or of the centre of its arc, along a direction across it.
  std::optional<Linear> centre_along(const Side& side, const Vec3& direction) const;
  /// Points of a side's surface, whose supports fix it.
  std::vector<Vec3> marks_of(const Side& side) const;

  /// Of a profile, in its own plane.
  std::vector<Datum> datums_of(const Operation& operation, const Vec2& direction) const;
  /// Of one tool, in space.
  std::vector<Datum> datums_of(const Operation& operation, int copy, const Vec3& direction) const;

  Vec3 direction_in(const Vec3& direction) const { return Frame{{}, pose.x, pose.y, pose.z}.local(direction); }

 private:
  void add_operation(Batch batch);
  void add_sides(int operation, int copy);
  void find_real_sides();
};

}  // namespace trueup::history
