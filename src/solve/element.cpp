#include "solve/element.hpp"

#include "solve/quadric.hpp"

namespace trueup::solve {
namespace {

struct Motions {
  int count = 0;
  std::array<Motion, kMotions> all{};
};

constexpr int kQuadricFreedom = 9;

/// By ElementType.
constexpr std::array<Motions, 12> kMotionsOf{{{3, {tilt_x, tilt_y, shift_z}},
                                              {5, {tilt_x, tilt_y, shift_x, shift_y, swell}},
                                              {6, {tilt_x, tilt_y, shift_x, shift_y, swell, open}},
                                              {4, {shift_x, shift_y, shift_z, swell}},
                                              {7, {tilt_x, tilt_y, shift_x, shift_y, shift_z, swell, widen}},
                                              {kQuadricFreedom},
                                              {3, {shift_x, shift_y, shift_z}},
                                              {4, {tilt_x, tilt_y, shift_x, shift_y}},
                                              {2, {tilt_x, tilt_y}},
                                              {1, {swell}},
                                              {1, {open}},
                                              {6, {tilt_x, tilt_y, shift_x, shift_y, shift_z, widen}}}};

const Motions& motions_of(const Element& element) { return kMotionsOf[static_cast<int>(element.type)]; }

std::array<double, kMotions> by_motion(const Element& element, std::span<const double> step) {
  std::array<double, kMotions> amounts{};
  for (int i = 0; i < motions_of(element).count; ++i) amounts[motions_of(element).all[i]] = step[i];
  return amounts;
}

/// A quadric's scale is arbitrary, so its largest coefficient is no variable.
int coefficient_of(const Element& quadric, int variable) {
  const auto held = std::ranges::max_element(quadric.coefficients, {}, [](double c) { return std::abs(c); });
  return variable < held - quadric.coefficients.begin() ? variable : variable + 1;
}

Element moved_quadric(const Element& quadric, std::span<const double> step, double size) {
  Element result = quadric;
  for (int i = 0; i < kQuadricFreedom; ++i) result.coefficients[coefficient_of(quadric, i)] += step[i] / size;
  double squares = 0;
  for (const double c : result.coefficients) squares += c * c;
  for (double& c : result.coefficients) c /= std::sqrt(squares);
  return result;
}

Vec2 lean_of(const Element& element) {
  return element.is(ElementType::cone) ? Vec2{std::cos(element.half_angle), std::sin(element.half_angle)} : Vec2{1, 0};
}

}  // namespace

Element element_of(const Primitive& primitive) {
  Element element{.type = static_cast<ElementType>(primitive.index())};
  std::visit(
      [&](const auto& shape) {
        element.origin = shape.origin;
        if constexpr (requires { shape.axis; }) element.axis = shape.axis;
        if constexpr (requires { shape.radius; }) element.radius = shape.radius;
        if constexpr (requires { shape.major_radius; }) element.major_radius = shape.major_radius;
        if constexpr (requires { shape.half_angle; }) element.half_angle = shape.half_angle;
      },
      primitive);
  return element;
}

Primitive primitive_of(const Element& e) {
  switch (e.type) {
    case ElementType::cylinder:
      return Cylinder{e.origin, e.axis, e.radius};
    case ElementType::cone:
      return Cone{e.origin, e.half_angle < 0 ? -e.axis : e.axis, e.radius, std::abs(e.half_angle)};
    case ElementType::sphere:
      return Sphere{e.origin, e.radius};
    case ElementType::torus:
      return Torus{e.origin, e.axis, e.radius, e.major_radius};
    default:
      return Plane{e.origin, e.axis};
  }
}

std::string_view name_of(ElementType type) {
  constexpr std::array<std::string_view, 12> kNames{"plane", "cylinder", "cone",      "sphere", "torus", "quadric",
                                                    "point", "line",     "direction", "length", "angle", "circle"};
  return kNames[static_cast<int>(type)];
}

Element centred_on(Element surface, const Vec3& point) {
  const double height = dot(point - surface.origin, surface.axis);
  if (surface.is(ElementType::plane)) surface.origin = point - height * surface.axis;
  if (surface.is_axial() && !surface.has_centre()) {
    surface.origin += height * surface.axis;
    surface.radius += height * std::tan(surface.half_angle);
  }
  return surface;
}

std::span<const Motion> motions_of(ElementType type) {
  const Motions& motions = kMotionsOf[static_cast<int>(type)];
  return std::span(motions.all).first(motions.count);
}

int variable_count(const Element& element) { return element.fixed ? 0 : motions_of(element).count; }

Element moved(const Element& element, std::span<const double> step, double size) {
  if (element.fixed) return element;
  if (element.is(ElementType::quadric)) return moved_quadric(element, step, size);
  const auto by = by_motion(element, step);
  const Frame frame = Frame::about({}, element.axis);
  const Vec2 lean = lean_of(element);
  Element result = element;
  if (by[tilt_x] != 0 || by[tilt_y] != 0)
    result.axis = normalized(element.axis + (by[tilt_x] * frame.x + by[tilt_y] * frame.y) / size);
  // A cone swells along its normal, which stays well conditioned when it is nearly flat.
  result.origin += by[shift_x] * frame.x + by[shift_y] * frame.y + (by[shift_z] - lean.y * by[swell]) * frame.z;
  result.radius += lean.x * by[swell];
  result.major_radius += by[widen];
  result.half_angle += by[open] / size;
  return result;
}

double turn_of(const Element& element, std::span<const double> step, double size) {
  if (element.fixed) return 0;
  if (element.is(ElementType::quadric))
    return std::abs(std::ranges::max(step.first(kQuadricFreedom), {}, [](double s) { return std::abs(s); })) / size;
  const auto by = by_motion(element, step);
  return std::max(norm(Vec2{by[tilt_x], by[tilt_y]}), std::abs(by[open])) / size;
}

Variables::Variables(const Element& element, double size)
    : element_(element), frame_(Frame::about({}, element.axis)), per_arc_(1 / size), lean_(lean_of(element)) {}

Local Variables::gradient(const Slope& slope) const {
  Local local{};
  if (element_.is(ElementType::quadric)) {
    for (int i = 0; i < kQuadricFreedom; ++i) local[i] = per_arc_ * slope.coefficients[coefficient_of(element_, i)];
    return local;
  }
  const Vec3 shift = frame_.local(slope.origin);
  const std::array<double, kMotions> by{per_arc_ * dot(slope.axis, frame_.x),
                                        per_arc_ * dot(slope.axis, frame_.y),
                                        shift.x,
                                        shift.y,
                                        shift.z,
                                        lean_.x * slope.radius - lean_.y * shift.z,
                                        slope.major_radius,
                                        per_arc_ * slope.half_angle};
  const Motions& motions = motions_of(element_);
  for (int i = 0; i < motions.count; ++i) local[i] = by[motions.all[i]];
  return local;
}

bool is_proper(const Element& e) {
  return std::isfinite(dot(e.origin, e.axis) + e.radius + e.major_radius + e.half_angle + e.coefficients[0]) &&
         (!e.has_radius() || e.radius > 0) && (!e.is(ElementType::cone) || std::abs(e.half_angle) < kPi / 2) &&
         (!e.elliptic || has_elliptic_section(e.coefficients));
}

}  // namespace trueup::solve
