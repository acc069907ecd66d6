#pragma once

#include <span>
#include <string>
#include <string_view>

#include "geometry/curve.hpp"
#include "geometry/spline_surface.hpp"
#include "geometry/view.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

/// The text of an ISO 10303-21 file under AP214, in millimetres and radians, built one entity at a time.
/// Each function that adds an entity returns its number.
class StepFile {
 public:
  int add(std::string_view entity);

  /// Points and directions in space are written as seen in this.
  void set_view(const View& view) { view_ = view; }

  int point(const Vec3& position);
  int placement(const Frame& frame);
  int curve(const Curve& curve);
  /// The same with its two ends, for a curve that is no edge.
  int trimmed(const Curve& curve);
  int surface(const Primitive& primitive, const Frame& frame);
  int surface(const SplineSurface& spline);
  /// A torus as the revolution of its tube's circle between two angles, in the same parameters' sense.
  int revolved_tube(const Torus& torus, const Frame& frame, double first, double last);
  /// A curve in the parameters of a surface that is in the file.
  int curve_on(int surface, const SplineCurve<Vec2>& curve);

  /// The whole file, under this name.
  std::string finish(std::string_view name) &&;

  /// The shortest digits that give the number back, with the decimal point that the format demands.
  static std::string real(double value);

  static std::string list(std::span<const int> entities);
  static std::string quoted(std::string_view utf8);
  static const char* flag(bool value) { return value ? ".T." : ".F."; }

 private:
  int direction(const Vec3& unit);
  int swept(const Sweep& sweep);
  int axis(const Frame& frame);
  std::string points(std::span<const Vec3> positions);

  int spline_curve(const std::string& controls, const std::vector<double>& knots, bool closed);

  View view_;
  std::string data_;
  int parameter_space_ = 0;
  int count_ = 0;
};

}  // namespace trueup
