#include "implicit/draws.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <complex>
#include <numbers>

namespace trueup::test {
namespace {

using std::numbers::pi;
using Point = std::complex<double>;
using PlaneCurve = Point (*)(double);  ///< Over [-1, 1].

Point nodal_cubic(double t) { return (2.25 * t * t - 1) * Point(1, 1.5 * t); }
Point cubic_graph(double t) { return {1.4 * t, 1.4 * t * (1.96 * t * t - 1)}; }
Point witch_of_agnesi(double t) { return {2 * t, 1 / (1 + 4 * t * t)}; }
Point cissoid(double t) { return 4.5 * t * t / (1 + 2.25 * t * t) * Point(1, 1.5 * t); }

Point cardioid(double t) { return (1 + std::cos(3 * t)) * std::polar(1.0, 3 * t); }
Point limacon(double t) { return (0.6 + std::cos(3 * t)) * std::polar(1.0, 3 * t); }
Point lemniscate(double t) {
  return 2 * std::cos(3 * t) / (1 + std::pow(std::sin(3 * t), 2)) * Point(1, std::sin(3 * t));
}
Point quartic_graph(double t) { return {1.3 * t, 1.69 * t * t * (1.69 * t * t - 1)}; }

constexpr std::array<PlaneCurve, 4> kCubics{nodal_cubic, cubic_graph, witch_of_agnesi, cissoid};
constexpr std::array<PlaneCurve, 4> kQuartics{cardioid, limacon, lemniscate, quartic_graph};

Vec3 on_plane(double u, double v) { return {20 * u, 12 * v, 5 * u - 20}; }
Vec3 on_sphere(double u, double v) {
  return Vec3{0, 25, 0} + 9 * Vec3{std::cos(4 * u) * std::cos(v), std::sin(4 * u) * std::cos(v), std::sin(v)};
}
Vec3 on_cylinder(double u, double v) { return {20 + 5 * std::cos(5 * u), 15 * v, 5 * std::sin(5 * u)}; }
Vec3 on_cone(double u, double v) { return {10 * v, (3 + 4 * v) * std::cos(5 * u), 20 + (3 + 4 * v) * std::sin(5 * u)}; }

}  // namespace

double Draw::between(double low, double high) {
  return low + (high - low) * static_cast<double>(engine_()) / (std::mt19937::max() + 1.0);
}

double Draw::size(std::string_view name, double low, double high) {
  const double value = low * std::pow(high / low, between(0, 1));
  choices_ += fmt::format(" {} {:.2g};", name, value);
  return value;
}

int Draw::count(std::string_view name, int low, int high) {
  const int value = static_cast<int>(low * std::pow((high + 1.0) / low, between(0, 1)));
  choices_ += fmt::format(" {} {};", name, value);
  return value;
}

Patches Draw::noisy(Patches patches, double deviation) { return with_noise(std::move(patches), deviation, engine_()); }

Patches Draw::posed(Patches patches, double scale) {
  const double angle = between(0, 2 * pi);
  return moved(std::move(patches), angle, scale, scale * size("shift", 0.01, 100));
}

Patches Draw::posed(Patches patches) { return posed(std::move(patches), size("scale", 1e-3, 1e3)); }

Patches Draw::with_strays(Patches patches, double share, double nearest, double furthest) {
  for (Patch& patch : patches) {
    if (between(0, 1) > share) continue;
    const size_t point = engine_() % (patch.coordinates.size() / patch.dimension);
    const double reach = nearest * std::pow(furthest / nearest, between(0, 1));
    for (int k = 0; k < patch.dimension; ++k) patch.coordinates[point * patch.dimension + k] += between(-reach, reach);
  }
  return patches;
}

void add_algebraic_curve(Patches& patches, Draw& draw, int degree, int pieces, int points) {
  const PlaneCurve shape = (degree == 3 ? kCubics : kQuartics)[draw.count("shape", 4, 7) - 4];
  const double stretch = draw.between(0.7, 1.4);
  const Point turn = std::polar(1.0, draw.between(0, 2 * pi));
  const Point place{draw.between(-3, 3), draw.between(-3, 3)};
  const Curve curve = [=](double t) {
    const Point point = place + turn * Point(shape(t).real(), stretch * shape(t).imag());
    return std::vector{point.real(), point.imag()};
  };
  const std::string name = fmt::format("curve{}", patches.size());
  const double step = 2.0 / pieces;
  const double gap = std::max(0.0, draw.between(-0.3, 0.3)) * step;
  double from = -1;
  for (int piece = 1; piece <= pieces; ++piece) {
    const double to = piece == pieces ? 1 : step * (piece + draw.between(-0.2, 0.2)) - 1;
    patches.push_back(sample_curve(name, curve, from, to - gap, points));
    from = to;
  }
}

Patches outline(Draw& draw, int segments, int points) {
  Patches patches;
  Point start;
  Point heading = 1;
  for (int i = 0; i < segments; ++i) {
    const double length = std::pow(30, draw.between(-1, 0));
    const double bend = (i % 8 < 4 ? 1 : -1) * draw.between(0.5, 1.5);
    const double twist = draw.between(0.5, 1.5);
    const std::array<std::function<Point(double)>, 4> shapes{
        [](double t) { return Point(t); }, [=](double t) { return (std::polar(1.0, bend * t) - 1.0) / Point(0, bend); },
        [=](double t) { return Point(t, bend * t * t); },
        [=](double t) { return Point(t + twist * t * t, bend * t * t * t); }};
    const auto path = [&](double t) { return start + length * heading * shapes[i % 4](t); };
    const Curve curve = [&](double t) { return std::vector{path(t).real(), path(t).imag()}; };
    patches.push_back(sample_curve(std::to_string(i), curve, 0, 1, points));
    const Point end = path(1);
    const double corner = draw.between(0, 1) < 0.25 ? draw.between(-2, 2) : 0;
    heading = std::polar(1.0, std::arg(path(1 + 1e-6) - path(1 - 1e-6)) + corner);
    start = end;
  }
  return patches;
}

Patches four_primitives(Draw& draw, int points) {
  const std::vector<std::pair<std::string, Sheet>> sheets{
      {"plane", on_plane}, {"sphere", on_sphere}, {"cylinder", on_cylinder}, {"cone", on_cone}};
  const int cuts = draw.count("cuts", 2, 5);
  Patches patches;
  for (const auto& [name, sheet] : sheets) {
    for (int cut = 0; cut < cuts; ++cut) {
      Patch& patch = patches.emplace_back(Patch{name, 3});
      for (int i = 0; i < points; ++i) {
        const double u = draw.between(cut, cut + 1) / cuts;
        const Vec3 point = sheet(u, draw.between(0, 1));
        patch.coordinates.insert(patch.coordinates.end(), {point.x, point.y, point.z});
      }
    }
  }
  return patches;
}

}  // namespace trueup::test
