#include "segment/walls/loft_rails.hpp"

#include "geometry/spline_piece.hpp"

namespace trueup::walls {
namespace {

/// A spline is poor near its ends, so it is laid through so many more points, and then cut back.
constexpr int kOverrun = 3;
/// A thread's section that goes farther round its axis was not drawn through it.
constexpr double kWidestSlant = 5 * kDegree;

/// The point that goes on from `end` along the circle through all three, as far as `next` is before it.
Vec3 beyond(const Vec3& end, const Vec3& next, const Vec3& third) {
  const Vec3 near = next - end;
  const Vec3 far = third - end;
  const Vec3 tangent = normalized(dot(far, far) * near - dot(near, near) * far);
  return next - 2 * dot(near, tangent) * tangent;
}

/// A stretch's points at one step, and more at each end.
std::vector<Vec3> overrun_section(const Grid& grid, const Stretch& stretch, double step) {
  std::vector<Vec3> points;
  points.reserve(stretch.stations.size() + 2 * kOverrun);
  for (const int station : stretch.stations) points.push_back(grid.at(station, step));
  for (int i = 1; i <= kOverrun; ++i) {
    points.push_back(stretch.halved ? grid.at(stretch.stations.back() + i, step)
                                    : beyond(points.back(), points.end()[-2], points.end()[-3]));
    points.insert(points.begin(),
                  stretch.halved ? grid.at(stretch.stations[0] - i, step) : beyond(points[0], points[1], points[2]));
  }
  return points;
}

/// The knots across the rails are the same at all steps.
class Sections {
 public:
  Sections(const Grid& grid, const Stretch& stretch, double usual_step) : grid_(grid), stretch_(stretch) {
    const std::vector<Vec3> points = is_line() ? ends_at(usual_step) : overrun_section(grid, stretch, usual_step);
    for (size_t i = 1; i < points.size(); ++i) lengths_.push_back(lengths_.back() + norm(points[i] - points[i - 1]));
  }

  bool is_line() const { return stretch_.stations.size() == 2; }

  /// A line's is of degree 1.
  SplineCurve<Vec3> at(double step) const {
    if (is_line()) return {{0, 0, lengths_[1], lengths_[1]}, ends_at(step)};
    return piece_between(interpolate<Vec3>(lengths_, overrun_section(grid_, stretch_, step)), lengths_[kOverrun],
                         lengths_.rbegin()[kOverrun]);
  }

 private:
  std::vector<Vec3> ends_at(double step) const {
    return {grid_.at(stretch_.stations[0], step), grid_.at(stretch_.stations[1], step)};
  }

  const Grid& grid_;
  const Stretch& stretch_;
  std::vector<double> lengths_{0};
};

/// The spline through the curves that `section_at` gives for each step, which all have the same knots.
SplineSurface through_sections(const auto& section_at, double first_step, double last_step, double steps_per_knot) {
  const double middle = (first_step + last_step) / 2;
  const double step_length = norm(section_at(middle + 0.5).controls[0] - section_at(middle - 0.5).controls[0]);
  std::vector<double> parameters;
  std::vector<SplineCurve<Vec3>> curves;
  // Neighbours get the same knots, and so the very same rail.
  const int first_knot = static_cast<int>(std::floor(first_step / steps_per_knot)) - kOverrun;
  const int last_knot = static_cast<int>(std::ceil(last_step / steps_per_knot)) + kOverrun;
  for (int knot = first_knot; knot <= last_knot; ++knot) {
    parameters.push_back((knot * steps_per_knot - first_step) * step_length);
    curves.push_back(section_at(knot * steps_per_knot));
  }
  const size_t columns = curves[0].controls.size();
  SplineSurface surface{.knots = {{{}, curves[0].knots}}, .degrees = {3, columns == 2 ? 1 : 3}};
  for (size_t j = 0; j < columns; ++j) {
    std::vector<Vec3> points;
    points.reserve(curves.size());
    for (const SplineCurve<Vec3>& curve : curves) points.push_back(curve.controls[j]);
    const SplineCurve<Vec3> rail =
        piece_between(interpolate<Vec3>(parameters, points), 0, (last_step - first_step) * step_length);
    surface.knots[0] = rail.knots;
    surface.controls.resize(rail.controls.size() * columns);
    for (size_t i = 0; i < rail.controls.size(); ++i) surface.controls[i * columns + j] = rail.controls[i];
  }
  return surface;
}

Vec3 point_of(const SplineCurve<Vec3>& section, double t) {
  return section.controls.size() == 2 ? mix(section.controls[0], section.controls[1], t / section.knots.back())
                                      : section.at(t);
}

/// The angle about an axis from a section's start to a point of it, with all whole turns.
double angle_along(const SplineCurve<Vec3>& section, double t, const Axis& axis) {
  constexpr int kPieces = 16;
  double angle = 0;
  Vec3 before = reject(section.controls[0] - axis.origin, axis.direction);
  for (int i = 1; i <= kPieces; ++i) {
    const Vec3 here =
        reject(point_of(section, mix(section.knots[0], t, 1.0 * i / kPieces)) - axis.origin, axis.direction);
    angle += std::atan2(dot(cross(before, here), axis.direction), dot(before, here));
    before = here;
  }
  return angle;
}

/// Where a thread was drawn across its axis, that section runs almost along the rails. No search finds its way in
/// such parameters, so this takes the section through the axis.
SplineSurface loft_axial_section(const Grid& grid, const SplineCurve<Vec3>& drawn, double first_step, double last_step,
                                 double tolerance) {
  constexpr int kFewestSpans = 6;
  const SteppedScrew& screw = *grid.screw;
  std::vector<double> parameters;
  double length = 0;
  std::vector<double> steps_ahead;
  const auto upright = [&](double t) {
    return screw.carried(point_of(drawn, t), -angle_along(drawn, t, screw.axis) / screw.twist);
  };
  for (int i = 0; i <= kFewestSpans; ++i) {
    parameters.push_back(mix(drawn.knots.front(), drawn.knots.back(), 1.0 * i / kFewestSpans));
    steps_ahead.push_back(angle_along(drawn, parameters.back(), screw.axis) / (screw.twist * screw.rise));
    length += norm(upright(parameters[i]) - upright(parameters[std::max(i - 1, 0)]));
  }
  SplineCurve<Vec3> section =
      approximate<Vec3>(parameters, upright, [&](const Vec3& a, const Vec3& b) { return norm(a - b) > tolerance / 2; });
  for (double& knot : section.knots) knot *= length / (parameters.back() - parameters.front());
  const auto section_at = [&](double step) {
    SplineCurve<Vec3> moved = section;
    for (Vec3& control : moved.controls) control = screw.carried(control, step * screw.rise);
    return moved;
  };
  const auto [least, most] = std::ranges::minmax(steps_ahead);
  return through_sections(section_at, first_step + least, last_step + most, grid.steps_per_knot);
}

}  // namespace

SplineSurface loft_rails(const Grid& grid, const Stretch& stretch, double first_step, double last_step,
                         double tolerance) {
  const Sections sections(grid, stretch, (first_step + last_step) / 2);
  if (grid.winds_closely())
    if (const SplineCurve<Vec3> drawn = sections.at(0);
        std::abs(angle_along(drawn, drawn.knots.back(), grid.screw->axis)) > kWidestSlant)
      return loft_axial_section(grid, drawn, first_step, last_step, tolerance);
  return through_sections([&](double step) { return sections.at(step); }, first_step, last_step, grid.steps_per_knot);
}

}  // namespace trueup::walls
