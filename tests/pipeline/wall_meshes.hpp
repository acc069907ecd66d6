#pragma once

#include <functional>
#include <optional>

#include "trueup/mesh.hpp"

namespace trueup::test {

/// An open wall about the z axis: the quads between so many stations and steps, each cut in two.
Mesh wall_of(int links, int steps, const std::function<Vec3(int station, int step)>& place);

/// As OpenSCAD's linear_extrude makes it, from z = 0 up. A positive twist is right-handed.
Mesh twisted_wall(const std::vector<Vec2>& outline, double height, double twist, int slices, double scale = 1);

struct IsoThread {
  double diameter = 0;
  double pitch = 0;
  int starts = 1;
  bool left_handed = false;
  int sides = 24;

  double minor_diameter() const;
};

/// As thread libraries make it, from below z = 0 to above `length`.
Mesh thread_wall(const IsoThread& thread, double length);

/// The solid within a wall between two heights, or outside it in a square block so wide. No vertex may lie at those.
Mesh cut_solid(const Mesh& wall, double low, double high, std::optional<double> block = {});

std::vector<Vec2> circle_outline(const Vec2& centre, double radius, int sides);

}  // namespace trueup::test
