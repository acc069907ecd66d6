#pragma once

#include "history/linear.hpp"
#include "history/tool.hpp"
#include "trueup/history.hpp"

namespace trueup::history {

/// A parameter, or a number that follows from parameters by more than a sum. Angles are in degrees.
struct Variable {
  std::string name;
  ParameterType type = ParameterType::length;
  double value = 0;
  std::string meaning;
  int step = 0;
  std::string formula;  ///< With {0}, {1}, ... for its arguments, and ^ for a power. Empty for a parameter.
  std::vector<Linear> arguments;
};

/// A stroke in terms of variables. It ends where the next one starts.
struct Segment {
  Point2 from;
  Point2 centre;
  Linear radius;
  double sweep = 0;        ///< As it was found; 0 for a line.
  Vec2 bulge;              ///< From an arc's centre to its middle.
  bool is_smooth = false;  ///< It runs on from the one before.

  bool is_arc() const { return sweep != 0; }
};

struct Figure {
  std::vector<Segment> segments;
  bool is_opening = false;  ///< In the last figure before it that is none.
};

/// A sketch's plane. Its axes are fixed.
struct Place {
  Frame axes;
  Point3 origin;
};

/// Copies about the origin of a step's plane: along one of its axes, or round a circle, turning as they go. Or one
/// mirror image in that plane, whose place has left-handed axes.
struct Repeat {
  PatternType type = PatternType::linear;
  int count = 0;     ///< A variable.
  Linear distance;   ///< From copy to copy, or the circle's radius.
  double angle = 0;  ///< Of the row, or of the first copy, from the plane's x.
};

/// A hole that runs down from its place, and has a flat end.
struct Bore {
  Linear radius;
  Linear depth;
  std::optional<Linear> head_radius;
  Linear head_depth;
  double sink_angle = 0;        ///< The whole angle of a countersink; 0 for a counterbore.
  bool is_clear_above = false;  ///< A drill that starts as far above it as it is deep cuts nothing more.
};

/// A run of edges that a fillet or a chamfer breaks.
struct BrokenEdge {
  Point3 point;
  FaceId chain;  ///< The same for those whose blends meet.
};

struct Step {
  StepType type = StepType::extrude;
  std::string name;
  std::vector<FaceId> faces;

  // Of a sweep. An extrusion adds above its plane, and cuts below. A revolution's sketch has the radius for x.
  bool cuts = false;
  bool revolves = false;
  std::vector<Figure> figures;
  std::optional<Linear> draft;  ///< Positive where it narrows away from its plane.
  std::vector<Place> places;    ///< Of every copy.
  Place plane;                  ///< Of the repeats.
  std::vector<Repeat> repeats;
  std::optional<Bore> bore;

  bool has_floor = false;  ///< An extrusion's far end is a face.
  Linear wall;             ///< Of a shell, which is also given as the cut that it comes to.

  Linear size;  ///< An extrusion's length, a fillet's radius or a chamfer's width.
  std::vector<BrokenEdge> edges;

  bool is_mirrored() const { return !repeats.empty() && repeats[0].type == PatternType::mirror; }
  bool is_blend() const { return type == StepType::fillet || type == StepType::chamfer; }
};

/// The history of one body, in its own coordinates.
struct Program {
  Frame pose;
  std::vector<Variable> variables;
  std::vector<Step> steps;

  double value(const Linear& linear) const;
  Vec2 value(const Point2& point) const { return {value(point[0]), value(point[1])}; }
  Vec3 value(const Point3& point) const { return {value(point[0]), value(point[1]), value(point[2])}; }
  Frame value(const Place& place) const { return {value(place.origin), place.axes.x, place.axes.y, place.axes.z}; }

  /// One for each copy, as the variables stand.
  std::vector<Tool> tools_of(const Step& step) const;
  /// To a later place.
  void move_step(int from, int to);
  /// Leaves some edges sharp. A step that had no others goes, with its parameter.
  void drop_chain(FaceId chain);
};

}  // namespace trueup::history
