#include <fmt/format.h>

#include <functional>

#include "geometry/primitive_ops.hpp"
#include "solve/equations.hpp"
#include "solve/language/quadric_parts.hpp"
#include "support/draws.hpp"
#include "support/point_sets.hpp"
#include "trueup/error.hpp"

namespace trueup::test {
namespace {

using designs::Dice;

/// Noisy patches in a random pose. One in ten has no noise.
class Scene {
 public:
  Scene(Dice& dice, bool planar = false)
      : pose(dice, planar),
        dice_(dice),
        planar_(planar),
        noise_(dice.percent(10) ? 0 : std::pow(10, dice.between(-4, -1.3))) {}

  /// `surface` takes two numbers from -1 to 1.
  void add(const std::string& name, const std::function<Vec3(double, double)>& surface) {
    constexpr int kPoints = 80;
    Patch& patch = patches_.emplace_back(Patch{name, planar_ ? 2 : 3});
    for (int i = 0; i < kPoints; ++i) {
      const Vec2 at{dice_.between(-1, 1), dice_.between(-1, 1)};
      const Vec3 p = pose.point(surface(at.x, at.y) + noise_ * dice_.direction());
      for (int k = 0; k < patch.dimension; ++k) patch.coordinates.push_back(p[k]);
    }
  }

  Fit fit(const std::string& text, Solver solver = Solver::sequential) const {
    FitOptions options{{solver}};
    options.threads = 1;
    return trueup::fit(patches_, {text}, options);
  }

  /// The true shape meets the constraints, and no point lies farther from it than the noise.
  std::string flaw_of(const Fit& fit) const {
    if (std::string statuses = statuses_of(fit.constraints); statuses.find('r') != std::string::npos) return statuses;
    if (!fit.converged) return "not converged";
    return fit.rms <= (0.8 * noise_ + 1e-8) * pose.scale
               ? ""
               : fmt::format("rms {} at noise {}", fit.rms / pose.scale, noise_);
  }

  bool is_nil(double length) const { return std::abs(length) < 1e-7 * pose.scale; }

  Pose pose;

 private:
  Dice& dice_;
  bool planar_;
  double noise_;
  std::vector<Patch> patches_;
};

std::string flaw_of_point_on_fillet(Dice& dice, Solver solver) {
  Scene scene(dice);
  const double radius = dice.between(1, 8);
  const double sweep = dice.between(1, 2.5);
  const double slant = dice.one_of({0.0, 0.0, 0.4});
  scene.add("top", [](double u, double v) { return Vec3{10 * (u - 1), 10 * v, 0}; });
  scene.add("end", [&](double u, double v) { return Vec3{10 * (u - 1), 10 + slant * u, 5 * (v - 1)}; });
  scene.add("round", [&](double u, double v) {
    return Vec3{radius * std::sin(sweep * (u + 1) / 2), 10 * v, radius * (std::cos(sweep * (u + 1) / 2) - 1)};
  });
  const std::string statements =
      dice.one_of({"on p round top end", "on p top end round", "tangent round top\non p round top end",
                   "on p round top end\ntangent round top"});
  const Fit fit = scene.fit("plane top end\ncylinder round\nauxiliary point p\n" + statements, solver);
  const Vec3 p = shape_of<Point>(fit, "p").origin;
  const double gap = distance_to(shape_of<Cylinder>(fit, "round"), p) + distance_to(shape_of<Plane>(fit, "top"), p) +
                     distance_to(shape_of<Plane>(fit, "end"), p);
  const std::string flaw = scene.flaw_of(fit) + (scene.is_nil(gap) ? "" : " p is off");
  return flaw.empty() ? flaw : flaw + " of " + statements;
}

TEST(FitProperties, APointLiesOnAFilletAndThePlanesAtItsEnd) {
  expect_of_draws([](Dice& dice) { return flaw_of_point_on_fillet(dice, Solver::sequential); });
}

TEST(FitProperties, ThePenaltySolverKeepsThatPointToo) {
  expect_of_draws([](Dice& dice) { return flaw_of_point_on_fillet(dice, Solver::penalty); });
}

TEST(FitProperties, CentresInLineMayBecomeATriangle) {
  expect_of_draws([](Dice& dice) -> std::string {
    Scene scene(dice);
    const std::array along{0.0, dice.between(3, 6), dice.between(9, 14)};
    for (int i = 0; i < 3; ++i)
      scene.add(std::string(1, "abc"[i]), [&](double u, double v) {
        return Vec3{along[i] + v, std::sqrt(1 - v * v) * std::cos(kPi * u), std::sqrt(1 - v * v) * std::sin(kPi * u)};
      });
    const double unit = scene.pose.scale;
    const Fit fit =
        scene.fit(fmt::format("sphere a b c\ndistance a b = {}\ndistance b c = {}\ndistance a c = {}", unit * along[1],
                              unit * (along[2] - along[1]), unit * along[2] * dice.between(0.8, 0.999)));
    return statuses_of(fit.constraints) == "eee" ? "" : statuses_of(fit.constraints);
  });
}

TEST(FitProperties, AnEllipseTakesItsTangentAxisCentreAndRadii) {
  expect_of_draws([](Dice& dice) -> std::string {
    Scene scene(dice, true);
    const double major = dice.between(5, 12);
    const double minor = major * dice.between(0.25, 0.85);
    const double start = dice.between(0, kTurn);
    const double sweep = dice.between(kPi, kTurn);
    const auto on_it = [&](double t) { return Vec3{major * std::cos(t), minor * std::sin(t), 0}; };
    const double touch = start + sweep * dice.between(-0.4, 0.4);
    scene.add("e", [&](double u, double) { return on_it(start + u * sweep / 2); });
    scene.add("l", [&](double u, double) { return on_it(touch) + 8 * u * normalized(on_it(touch + kPi / 2)); });
    scene.add("base", [](double u, double) { return Vec3{10 * u, -15, 0}; });
    scene.add("hole", [](double u, double) { return Vec3{std::cos(kPi * u), std::sin(kPi * u), 0}; });
    const double unit = scene.pose.scale;
    const Fit fit =
        scene.fit(fmt::format("ellipse e\nline l base\ncircle hole\ntangent e l\nparallel e base\nconcentric e "
                              "hole\nmajor_radius e = {}\nminor_radius e = {}\nperpendicular e.minor base",
                              unit * major, unit * minor));
    const auto& e = shape_of<PlanarEllipse>(fit, "e");
    const auto& l = shape_of<Line>(fit, "l");
    const double reach = std::hypot(e.major_radius * norm(cross(e.axis, l.axis)), e.minor_radius * dot(e.axis, l.axis));
    const double miss = std::abs(Axis{l.origin, l.axis}.distance(e.origin) - reach) +
                        std::abs(e.major_radius - unit * major) + std::abs(e.minor_radius - unit * minor) +
                        norm(e.origin - shape_of<Circle>(fit, "hole").origin) +
                        unit * norm(cross(e.axis, shape_of<Line>(fit, "base").axis));
    const bool counts = statuses_of(fit.constraints) == "eeeeei" && fit.degrees_of_freedom == 5 + 2 + 2 + 3 - 6;
    return scene.flaw_of(fit) + (scene.is_nil(miss) ? "" : " missed") + (counts ? "" : " miscounted");
  });
}

TEST(FitProperties, AQuadricTakesItsAxisAndRadii) {
  expect_of_draws([](Dice& dice) -> std::string {
    Scene scene(dice);
    const bool is_round = dice.percent(40);
    const double a = dice.between(4, 7);
    const double b = is_round ? a : a * dice.between(0.7, 0.9);
    // The section at the height z is that at 0, times the root of 1 + rise z + bend z².
    const int kind = dice.count(0, 3);
    const double bend = std::array{0.0, 0.0, 1 / 30.0, -1 / square(1.8 * a)}[kind];
    const double rise = kind == 1 ? 0.12 : 0;
    // A paraboloid's radii are taken amid its points, so those lie evenly about z = 0.
    scene.add("q", [&, last = 0.0](double u, double v) mutable {
      if (last != 0) v = -last;
      last = last != 0 ? 0 : v;
      const double width = std::sqrt(1 + rise * 7 * v + bend * square(7 * v));
      return Vec3{width * a * std::cos(kPi * u), width * b * std::sin(kPi * u), 7 * v};
    });
    scene.add("bore", [](double u, double v) { return Vec3{2 * std::cos(kPi * u), 2 * std::sin(kPi * u), 7 * v}; });
    scene.add("side", [](double u, double v) { return Vec3{12, 8 * u, 8 * v}; });
    const double unit = scene.pose.scale;
    std::string text = "quadric q\ncylinder bore\nplane side\ncoaxial q bore\n";
    const bool is_ellipsoid = kind == 3;
    if (is_round) text += fmt::format("radius q = {}", unit * a);
    if (!is_round)
      text +=
          fmt::format("{}_radius q = {}\nminor_radius q = {}\n", is_ellipsoid ? "middle" : "major", unit * a, unit * b);
    if (!is_round) text += "parallel q.minor side";
    const Fit fit = scene.fit(text);
    const auto& q = shape_of<Quadric>(fit, "q");
    const auto& bore = shape_of<Cylinder>(fit, "bore");
    if (q.radii.size() != (is_ellipsoid ? 3U : 2U) || q.centre.has_value() != (kind >= 2))
      return fmt::format("kind {} is mistaken", kind);
    double miss =
        unit * norm(cross(q.axis, bore.axis)) + (q.centre ? Axis{bore.origin, bore.axis}.distance(*q.centre) : 0);
    miss += std::abs(q.radii.back() - unit * b) + std::abs(q.radii[q.radii.size() - 2] - unit * a);
    return scene.flaw_of(fit) + (scene.is_nil(miss) ? "" : fmt::format(" kind {} missed by {}", kind, miss / unit));
  });
}

TEST(Quadrics, TheSlopesOfTheirPartsPredictASmallStep) {
  solve::Model model(20);
  solve::Element quadric{.type = solve::ElementType::quadric, .origin = {1, 2, 3}, .radius = 4};
  quadric.coefficients = {0.2, 0.3, 0.6, 0.1, -0.05, 0.08, 0.1, -0.2, 0.05, -0.7};
  model.add(moved(quadric, solve::Local{}, 1));
  solve::QuadricParts parts(model, {});
  solve::Constraint all = equal(*parts.radius(0), 1) + equal(*parts.radius(0, "major"), 1);
  for (const solve::Constraint& definition : parts.definitions()) {
    EXPECT_LT(violation(model, definition), 1e-12);
    all += definition;
  }
  std::vector<double> step(model.variables());
  for (size_t v = 0; v < step.size(); ++v) step[v] = 1e-6 * std::sin(3.0 * v + 1);
  const solve::Equations before = linearise(model, {&all});
  model.move(step);
  const solve::Equations after = linearise(model, {&all});
  for (size_t r = 0; r < after.equalities.size(); ++r)
    EXPECT_NEAR(after.equalities[r].value, before.equalities[r].at(step), 1e-11) << r;
}

TEST(Quadrics, ASphericalOneHasARadiusAndConflictsAreNamed) {
  PointSet points(0.01);
  points.add("q", Sphere{{}, 5}, 2).add("c", Cylinder{{}, {0, 0, 1}, 3}, 4);
  const Fit result =
      fit(points.patches(), {"quadric q c\nspherical q\nradius q = 5\nposition q = 3 -2 5\nradius q = 6"});
  EXPECT_EQ(statuses_of(result.constraints), "eeer");
  EXPECT_EQ(result.constraints[3].conflicts_with, std::vector{1});
  EXPECT_EQ(result.degrees_of_freedom, 9);
  for (const double radius : shape_of<Quadric>(result, "q").radii) EXPECT_NEAR(radius, 5, 1e-8);
  for (const char* text : {"middle_radius c = 3", "parallel c.middle q", "average c q q", "ellipse e"})
    EXPECT_THROW(fit(points.patches(), {std::string("quadric q c\n") + text}), InputError) << text;
}

TEST(Language, AnAuxiliarySizeMayBeCalledAsAnEllipsesWordsAre) {
  PointSet points(0.01);
  points.add("s", Sphere{{}, 5}, 2);
  const Fit result =
      fit(points.patches(),
          {"auxiliary length minor_radius ellipse\nradius s = minor_radius\nequal minor_radius ellipse\nellipse = 5"});
  EXPECT_NEAR(shape_of<Sphere>(result, "s").radius, 5, 1e-9);
}

}  // namespace
}  // namespace trueup::test
