#pragma once

#include <variant>
#include <vector>

#include "geometry/vector_tools.hpp"

/// The curves of a drawing.
namespace trueup::drawing {

/// An affine map of the plane, by the images of the two axes and of the origin.
struct Affine {
  Vec2 x{1, 0};
  Vec2 y{0, 1};
  Vec2 shift;

  static Affine moving(const Vec2& by) { return {.shift = by}; }
  static Affine scaling(double sx, double sy) { return {{sx, 0}, {0, sy}}; }
  static Affine turning(double angle) { return {heading(angle), quarter_turned(heading(angle))}; }

  Vec2 linear(const Vec2& v) const { return v.x * x + v.y * y; }
  Vec2 operator()(const Vec2& p) const { return linear(p) + shift; }
  /// `inner` applies first.
  Affine operator*(const Affine& inner) const { return {linear(inner.x), linear(inner.y), (*this)(inner.shift)}; }
};

/// Runs counterclockwise from the end of its major axis. A circle has the ratio 1 and its axis along x.
struct Oval {
  Vec2 centre;
  Vec2 major;
  double ratio = 1;

  bool is_circle() const { return ratio == 1; }
  Vec2 minor() const { return ratio * quarter_turned(major); }
  Vec2 at(double t) const { return centre + std::cos(t) * major + std::sin(t) * minor(); }
  Vec2 velocity(double t) const { return std::cos(t) * minor() - std::sin(t) * major; }
  /// Of the foot of a point near the curve.
  double parameter_of(const Vec2& point) const;
};

struct Straight {};

struct Arc {
  Oval oval;
  double start = 0;
  double sweep = kTurn;  ///< Negative for clockwise.

  bool is_whole() const { return std::abs(sweep) == kTurn; }
};

struct Bezier {
  std::vector<Vec2> controls;
  std::vector<double> weights;  ///< One for each control point, above 0.

  bool is_rational() const;
};

/// One segment of a curve. Its ends are stored, so that neighbours share them to the last bit.
struct Piece {
  Vec2 from;
  Vec2 to;
  std::variant<Straight, Arc, Bezier> shape;

  bool is_straight() const { return std::holds_alternative<Straight>(shape); }
  const Arc* arc() const { return std::get_if<Arc>(&shape); }
  const Bezier* bezier() const { return std::get_if<Bezier>(&shape); }
  /// For t from 0 to 1.
  Vec2 at(double t) const;
};

/// Segments that follow on from each other, as one entity of a file drew them.
struct Path {
  std::vector<Piece> pieces;
  int style = 0;  ///< Only paths of one style are joined.
};

Piece piece_of(const Arc& arc);
Piece piece_of(Bezier bezier);

/// The arc of centre + u cos t + v sin t, for any two independent vectors.
Arc arc_from_conjugates(const Vec2& centre, const Vec2& u, const Vec2& v, double start, double sweep);

/// `bulge` is the tangent of a quarter of the sweep, as in DXF.
Piece bulged(const Vec2& from, const Vec2& to, double bulge);

Piece reversed(Piece piece);
Piece transformed(const Piece& piece, const Affine& map);

/// `steps` + 1 points at even parameters, the ends included.
std::vector<Vec2> points_on(const Piece& piece, int steps);

}  // namespace trueup::drawing
