#pragma once

#include "brep/chart.hpp"
#include "brep/trace.hpp"
#include "geometry/lobatto.hpp"

namespace trueup::brep {

struct Mass {
  double area = 0;
  double volume = 0;  ///< Of the cone from some origin to the face.
};

/// A face's loops in its chart. It tells what lies inside them, and integrates over that by Green's theorem, so it
/// needs no triangles. It refers to the solid's edges, and is stale once they change.
class Outline {
 public:
  Outline(const Solid& solid, FaceId face, const Vec3& origin = {});

  const Chart& chart() const { return chart_; }
  const Mass& mass() const { return mass_; }
  /// How far each edge lies from the surface, in the order of the loops.
  const std::vector<double>& gaps() const { return gaps_; }
  /// The corners of a rectangle in the chart that holds the face.
  const std::array<Vec2, 2>& bounds() const { return bounds_; }
  /// Whether the face goes all the way round its surface.
  bool wraps() const { return wraps_; }
  /// Whether it reaches the surface's lower pole, such as a cone's apex, and its upper one, with no edge there.
  std::array<bool, 2> held_poles() const { return {background_ != turns_, background_ != 0}; }

  int arc_count() const { return count_of(arcs_); }

  bool contains(const Vec2& uv) const {
    return uv.y >= chart_.poles().x && uv.y <= chart_.poles().y && winding(uv) > 0;
  }
  /// A point of a loop that does not have the face on its left and nothing on its right.
  std::optional<Vec3> misplaced_loop() const;

 private:
  /// Gauss-Lobatto points along a stretch of an edge; or a straight step, if it has no edge.
  struct Arc {
    std::array<Vec2, Lobatto::kMostPoints> points;  ///< The last is its end, whatever the rule.
    EdgeId edge;
    double first = 0;
    double last = 0;
  };
  struct Ring {
    int first_arc = 0;
    int end_arc = 0;
    Vec2 turns;  ///< Round the surface.
    double area = 0;
  };

  /// A primitive's volume comes out to twelve digits. A spline is dearer to evaluate, and less exact anyway.
  const Lobatto& rule() const { return chart_.is_free_form() ? kLobatto4 : kLobatto6; }
  void trace_loops(FaceId face);
  void trace_loop(const Loop& loop);
  Vec2 trace(EdgeId edge, double first, double last, const Vec2& start, int depth);
  void add_step(const Vec2& from, const Vec2& to);
  void index_arcs();
  Mass strip(const Vec2& uv, double floor, const Vec3& origin) const;
  Mass whole_surface(const Vec3& origin) const;
  void integrate(const Vec3& origin);
  int crossings(EdgeId edge, const Vec2& uv, std::pair<double, Vec2> from, std::pair<double, Vec2> to, double slack,
                int depth) const;
  int winding(const Vec2& uv) const;

  const Solid* solid_;
  Chart chart_;
  std::vector<Arc> arcs_;
  std::vector<Ring> rings_;
  std::vector<double> gaps_;
  std::vector<Box> boxes_;  ///< By arc, grown by how far it may stray from its chord.
  std::optional<BoxTree> tree_;
  std::array<Vec2, 2> extent_;  ///< Of the arcs.
  std::array<Vec2, 2> bounds_;
  Mass mass_;
  int turns_ = 0;       ///< Of all loops together, in u.
  int background_ = 0;  ///< 1 if the face is what its loops leave of a closed surface.
  bool wraps_ = false;
};

}  // namespace trueup::brep
