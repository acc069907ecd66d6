#include "exchange/step/step_file.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ctime>
#include <vector>

namespace trueup {
namespace {

std::string triple(const Vec3& v) {
  return fmt::format("({},{},{})", StepFile::real(v.x), StepFile::real(v.y), StepFile::real(v.z));
}

/// The multiplicities and the distinct values, as two lists.
std::pair<std::string, std::string> knot_lists(const std::vector<double>& knots) {
  std::vector<int> repeats;
  std::vector<std::string> values;
  for (size_t i = 0; i < knots.size(); ++i) {
    if (i == 0 || knots[i] != knots[i - 1]) {
      repeats.push_back(0);
      values.push_back(StepFile::real(knots[i]));
    }
    ++repeats.back();
  }
  return {fmt::format("({})", fmt::join(repeats, ",")), fmt::format("({})", fmt::join(values, ","))};
}

/// Takes one character off UTF-8 text. A stray byte counts as Latin-1.
char32_t take_character(std::string_view& text) {
  const auto byte = [&](size_t i) { return static_cast<char32_t>(static_cast<unsigned char>(text[i])); };
  const size_t length = byte(0) >= 0xF0 ? 4 : (byte(0) >= 0xE0 ? 3 : (byte(0) >= 0xC0 ? 2 : 1));
  char32_t code = byte(0) & (0xFFU >> (length + 1));
  size_t taken = 1;
  for (; taken < std::min(length, text.size()) && (byte(taken) & 0xC0U) == 0x80; ++taken)
    code = code << 6U | (byte(taken) & 0x3FU);
  const bool whole = length > 1 && taken == length;
  if (!whole) code = byte(0);
  text.remove_prefix(whole ? length : 1);
  return code;
}

}  // namespace

std::string StepFile::real(double value) {
  std::string text = fmt::to_string(value == 0 ? 0.0 : value);
  const size_t exponent = std::min(text.find('e'), text.size());
  if (exponent < text.size()) text[exponent] = 'E';
  if (text.find('.') == std::string::npos) text.insert(exponent, ".");
  return text;
}

std::string StepFile::quoted(std::string_view utf8) {
  std::string text = "'";
  while (!utf8.empty()) {
    const auto code = static_cast<unsigned>(take_character(utf8));
    if (code > 0xFFFF) {
      text += fmt::format(R"(\X4\{:08X}\X0\)", code);
    } else if (code < ' ' || code > '~' || code == '\'' || code == '\\') {
      text += fmt::format(R"(\X2\{:04X}\X0\)", code);
    } else {
      text += static_cast<char>(code);
    }
  }
  return text + "'";
}

std::string StepFile::list(std::span<const int> entities) {
  constexpr size_t kPerLine = 12;
  std::string text = "(";
  for (size_t i = 0; i < entities.size(); ++i)
    text += fmt::format("{}#{}", i == 0 ? "" : (i % kPerLine == 0 ? ",\n" : ","), entities[i]);
  return text + ")";
}

int StepFile::add(std::string_view entity) {
  fmt::format_to(std::back_inserter(data_), "#{}={};\n", ++count_, entity);
  return count_;
}

int StepFile::point(const Vec3& position) {
  return add(fmt::format("CARTESIAN_POINT('',{})", triple(view_.point(position))));
}

int StepFile::direction(const Vec3& unit) {
  return add(fmt::format("DIRECTION('',{})", triple(view_.direction(unit))));
}

std::string StepFile::points(std::span<const Vec3> positions) {
  std::vector<int> entities;
  entities.reserve(positions.size());
  for (const Vec3& position : positions) entities.push_back(point(position));
  return list(entities);
}

int StepFile::placement(const Frame& frame) {
  const std::array parts{point(frame.origin), direction(frame.z), direction(frame.x)};
  return add(fmt::format("AXIS2_PLACEMENT_3D('',#{})", fmt::join(parts, ",#")));
}

int StepFile::curve(const Curve& curve) {
  if (const auto* line = std::get_if<Axis>(&curve.shape)) {
    const Vec3 along = line->direction == Vec3{} ? Vec3{1, 0, 0} : line->direction;
    const int vector = add(fmt::format("VECTOR('',#{},1.)", direction(along)));
    return add(fmt::format("LINE('',#{},#{})", point(line->origin), vector));
  }
  if (const auto* conic = std::get_if<Ellipse>(&curve.shape)) {
    const int place = placement(conic->frame);
    if (conic->is_circle()) return add(fmt::format("CIRCLE('',#{},{})", place, real(conic->major_radius)));
    return add(fmt::format("ELLIPSE('',#{},{},{})", place, real(conic->major_radius), real(conic->minor_radius)));
  }
  const auto& spline = std::get<SplineCurve<Vec3>>(curve.shape);
  return spline_curve(points(spline.controls), spline.knots, spline.controls.front() == spline.controls.back());
}

int StepFile::trimmed(const Curve& curve) {
  return add(fmt::format("TRIMMED_CURVE('',#{},(PARAMETER_VALUE({})),(PARAMETER_VALUE({})),.T.,.PARAMETER.)",
                         this->curve(curve), real(curve.first), real(curve.last)));
}

int StepFile::spline_curve(const std::string& controls, const std::vector<double>& knots, bool closed) {
  const auto [repeats, values] = knot_lists(knots);
  return add(fmt::format("B_SPLINE_CURVE_WITH_KNOTS('',3,{},.UNSPECIFIED.,{},.F.,\n{},\n{},.UNSPECIFIED.)", controls,
                         flag(closed), repeats, values));
}

int StepFile::curve_on(int surface, const SplineCurve<Vec2>& curve) {
  if (parameter_space_ == 0)
    parameter_space_ =
        add("(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()REPRESENTATION_CONTEXT('',''))");
  std::vector<int> controls;
  controls.reserve(curve.controls.size());
  for (const Vec2& uv : curve.controls)
    controls.push_back(add(fmt::format("CARTESIAN_POINT('',({},{}))", real(uv.x), real(uv.y))));
  const int shape = add(fmt::format(
      "DEFINITIONAL_REPRESENTATION('',(#{}),#{})",
      spline_curve(list(controls), curve.knots, curve.controls.front() == curve.controls.back()), parameter_space_));
  return add(fmt::format("PCURVE('',#{},#{})", surface, shape));
}

int StepFile::revolved_tube(const Torus& torus, const Frame& frame, double first, double last) {
  // A reader would make a torus again of a revolved circle, so the arc is a rational spline. OpenCASCADE integrates
  // across its knots, so the spans are short enough for its parameter to be nearly the angle.
  constexpr double kLongestSpan = 12 * kDegree;
  const int spans = static_cast<int>((last - first) / kLongestSpan) + 1;
  const double half_span = (last - first) / (2 * spans);
  std::vector<Vec3> controls;
  std::vector<std::string> weights;
  std::vector<double> knots{first};
  for (int i = 0; i <= 2 * spans; ++i) {
    const double angle = first + i * half_span;
    const double weight = i % 2 == 0 ? 1 : std::cos(half_span);
    const Vec2 spoke = torus.radius / weight * Vec2{std::cos(angle), std::sin(angle)};
    controls.push_back(frame.global({torus.major_radius + spoke.x, 0, spoke.y}));
    weights.push_back(real(weight));
    if (i % 2 == 0) knots.insert(knots.end(), 2, angle);
  }
  knots.push_back(knots.back());
  const auto [repeats, values] = knot_lists(knots);
  const int arc =
      add(fmt::format("(BOUNDED_CURVE()B_SPLINE_CURVE(2,{},.CIRCULAR_ARC.,.F.,.F.)\nB_SPLINE_CURVE_WITH_KNOTS({},{},."
                      "UNSPECIFIED.)CURVE()\n"
                      "GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE(({}))REPRESENTATION_ITEM(''))",
                      points(controls), repeats, values, fmt::join(weights, ",")));
  return add(fmt::format("SURFACE_OF_REVOLUTION('',#{},#{})", arc, axis(frame)));
}

int StepFile::axis(const Frame& frame) {
  const std::array parts{point(frame.origin), direction(frame.z)};
  return add(fmt::format("AXIS1_PLACEMENT('',#{},#{})", parts[0], parts[1]));
}

int StepFile::swept(const Sweep& sweep) {
  std::vector<Vec3> controls;
  controls.reserve(sweep.profile.controls.size());
  for (const Vec2& control : sweep.profile.controls) controls.push_back(sweep.motion.at(control, 0));
  const int profile = spline_curve(points(controls), sweep.profile.knots, controls.front() == controls.back());
  if (sweep.motion.revolves)
    return add(fmt::format("SURFACE_OF_REVOLUTION('',#{},#{})", profile, axis(sweep.motion.frame)));
  const int along = add(fmt::format("VECTOR('',#{},1.)", direction(sweep.motion.frame.z)));
  return add(fmt::format("SURFACE_OF_LINEAR_EXTRUSION('',#{},#{})", profile, along));
}

int StepFile::surface(const Primitive& primitive, const Frame& frame) {
  const int place = placement(frame);
  if (const auto* torus = std::get_if<Torus>(&primitive)) {
    // Some kernels refuse one that touches its axis, but not one whose last digit keeps it clear.
    const double major_radius = std::max(torus->major_radius, std::nextafter(torus->radius, INFINITY));
    return add(fmt::format("TOROIDAL_SURFACE('',#{},{},{})", place, real(major_radius), real(torus->radius)));
  }
  if (const auto* cylinder = std::get_if<Cylinder>(&primitive))
    return add(fmt::format("CYLINDRICAL_SURFACE('',#{},{})", place, real(cylinder->radius)));
  // A regularity may have left a cone with no angle, which the schema forbids.
  if (const auto* cone = std::get_if<Cone>(&primitive); cone != nullptr && cone->half_angle == 0)
    return add(fmt::format("CYLINDRICAL_SURFACE('',#{},{})", place, real(cone->radius)));
  if (const auto* cone = std::get_if<Cone>(&primitive))
    return add(fmt::format("CONICAL_SURFACE('',#{},{},{})", place, real(cone->radius), real(cone->half_angle)));
  if (const auto* sphere = std::get_if<Sphere>(&primitive))
    return add(fmt::format("SPHERICAL_SURFACE('',#{},{})", place, real(sphere->radius)));
  return add(fmt::format("PLANE('',#{})", place));
}

int StepFile::surface(const SplineSurface& spline) {
  if (spline.sweep) return swept(*spline.sweep);
  std::vector<std::string> rows;
  for (size_t first = 0; first < spline.controls.size(); first += spline.size(1))
    rows.push_back(points(std::span(spline.controls).subspan(first, spline.size(1))));
  const auto [u_repeats, u_values] = knot_lists(spline.knots[0]);
  const auto [v_repeats, v_values] = knot_lists(spline.knots[1]);
  const std::string net = fmt::format("{},{},({}),.UNSPECIFIED.,{},.F.,.F.", spline.degrees[0], spline.degrees[1],
                                      fmt::join(rows, ",\n"), flag(spline.closed));
  const std::string knots = fmt::format("{},{},\n{},\n{},.UNSPECIFIED.", u_repeats, v_repeats, u_values, v_values);
  if (spline.weights.empty()) return add(fmt::format("B_SPLINE_SURFACE_WITH_KNOTS('',{},\n{})", net, knots));
  std::string weights;
  for (int i = 0; i < count_of(spline.weights); ++i)
    weights += (i == 0 ? "" : (i % spline.size(1) == 0 ? "),\n(" : ",")) + real(spline.weights[i]);
  return add(fmt::format(
      "(BOUNDED_SURFACE()B_SPLINE_SURFACE({})\nB_SPLINE_SURFACE_WITH_KNOTS({})GEOMETRIC_REPRESENTATION_ITEM()\n"
      "RATIONAL_B_SPLINE_SURFACE((({})))REPRESENTATION_ITEM('')SURFACE())",
      net, knots, weights));
}

std::string StepFile::finish(std::string_view name) && {
  return fmt::format(
      "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
      "FILE_NAME({},'{:%Y-%m-%dT%H:%M:%S}',(''),(''),'trueup','trueup','');\n"
      "FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\n"
      "ENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
      quoted(name), fmt::gmtime(std::time(nullptr)), data_);
}

}  // namespace trueup
