#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "geometry/vector_tools.hpp"
#include "trueup/primitives.hpp"

namespace trueup::solve {

/// The surfaces come first, in the order of Primitive.
enum class ElementType : std::uint8_t {
  plane,
  cylinder,
  cone,
  sphere,
  torus,
  quadric,
  point,
  line,
  direction,
  length,
  angle,
  circle
};

/// Of x², y², z², xy, xz, yz, x, y, z and 1.
using QuadricTerms = std::array<double, 10>;

/// A face's surface or an auxiliary object. A length is held in `radius`, an angle in `half_angle`, and a circle's
/// radius in `major_radius`. A quadric's coordinates are measured from `origin` in units of `radius`.
struct Element {
  ElementType type = ElementType::point;
  Vec3 origin;
  Vec3 axis{0, 0, 1};
  double radius = 0;
  double major_radius = 0;
  double half_angle = 0;
  QuadricTerms coefficients{};
  bool fixed = false;     ///< A constant, such as a stated position.
  bool elliptic = false;  ///< A quadric that stands for an ellipse in z = 0, and must stay one.

  bool is(ElementType other) const { return type == other; }
  bool is_surface() const { return type <= ElementType::quadric; }
  /// It has a line for an axis.
  bool is_axial() const {
    return is(ElementType::cylinder) || is(ElementType::cone) || is(ElementType::torus) || is(ElementType::line) ||
           is(ElementType::circle);
  }
  bool has_direction() const { return is_axial() || is(ElementType::plane) || is(ElementType::direction); }
  bool has_centre() const { return is(ElementType::point) || is(ElementType::sphere) || is(ElementType::torus); }
  bool has_radius() const { return is(ElementType::cylinder) || is(ElementType::sphere) || is(ElementType::torus); }
};

Element element_of(const Primitive& primitive);
/// Of a plane, cylinder, cone, sphere or torus.
Primitive primitive_of(const Element& element);
std::string_view name_of(ElementType type);
/// The same surface with its origin as near to a point as it may lie. It turns about its origin, so its variables are
/// best conditioned with that amid its points.
Element centred_on(Element surface, const Vec3& point);

// An element's variables are its smallest changes from where it stands, so there are no more of them than it has
// degrees of freedom, and intrinsic constraints such as a unit normal hold by construction. All are lengths: a turn
// is measured as an arc at the radius `size`.

/// In the frame about its axis. To swell is to move along the normal.
enum Motion : std::uint8_t { tilt_x, tilt_y, shift_x, shift_y, shift_z, swell, widen, open, kMotions };

/// The variables of any type but the quadric, whose variables are its coefficients.
std::span<const Motion> motions_of(ElementType type);

constexpr int kMostVariables = 9;
using Local = std::array<double, kMostVariables>;

int variable_count(const Element& element);
Element moved(const Element& element, std::span<const double> step, double size);
/// The largest turn, in radians, among the variables of a step.
double turn_of(const Element& element, std::span<const double> step, double size);

/// A quantity's derivatives by an element's fields.
struct Slope {
  Vec3 origin;
  Vec3 axis;
  double radius = 0;
  double major_radius = 0;
  double half_angle = 0;
  QuadricTerms coefficients{};
};

/// Turns slopes into derivatives by one element's variables.
class Variables {
 public:
  Variables(const Element& element, double size);
  Local gradient(const Slope& slope) const;

 private:
  const Element& element_;
  Frame frame_;
  double per_arc_;
  Vec2 lean_{1, 0};  ///< The cosine and sine of a cone's half angle.
};

/// Whether the radii are positive, an ellipse is one, and all is finite.
bool is_proper(const Element& element);

}  // namespace trueup::solve
