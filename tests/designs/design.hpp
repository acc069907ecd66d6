#pragma once

#include <string>
#include <variant>
#include <vector>

#include "designs/outline.hpp"
#include "geometry/vector_tools.hpp"

namespace trueup::designs {

/// In millimetres: how far a tool starts outside the face that it cuts, or a boss inside the face that it stands on.
constexpr double kOverlap = 0.5;

/// A sketch in the xy plane, drawn along z.
struct Extrusion {
  Outline outline;
  double low = 0;
  double high = 0;
  double draft = 0;  ///< In radians. The outline is true at z = 0, and a positive draft narrows it above.
};

/// A sketch of radii and heights, turned about z.
struct Revolution {
  Outline profile;
};

using Tool = std::variant<Extrusion, Revolution>;

struct Add {
  Tool tool;
};

struct Cut {
  Tool tool;
};

/// Fillets or chamfers the sharp edges that lie between two heights and within `reach` of z.
struct Blend {
  Break edges;
  double low = 0;
  double high = 0;
  double reach = INFINITY;
};

/// Hollows the part, and leaves out its face in the xy plane.
struct Shell {
  double wall = 0;
};

inline Frame level(double height) { return {{0, 0, height}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}; }

/// One operation, in the coordinates of each of its places. Several places make a pattern.
struct Step {
  std::variant<Add, Cut, Blend, Shell> operation;
  std::vector<Frame> places{level(0)};
};

using Steps = std::vector<Step>;

/// Turned about the origin, then shifted.
struct Pose {
  Vec3 axis{0, 0, 1};
  double angle = 0;
  Vec3 shift;
};

/// A part's history, which names no modeller.
struct Design {
  std::string family;
  Steps steps;
  Pose pose;
};

}  // namespace trueup::designs
