// Langbein's models with other numbers. Each face is tilted and shifted at random, and the design must come back.
#include "intent/sloppy.hpp"

#include <functional>

#include "intent/helpers.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

constexpr Vec3 kUp{0, 0, 1};

/// Of 200 draws, at most 4 may fail. A draw makes its design, spoils it, and says whether it came back.
void expect_to_hold(const std::function<bool(Dice&, Conversion&)>& draw) {
  constexpr int kDraws = 200;
  std::string failures;
  int failed = 0;
  for (unsigned seed = 0; seed < kDraws; ++seed) {
    Dice dice(seed);
    Conversion result;
    if (draw(dice, result) && result.summary.solid) continue;
    if (++failed <= 5) failures += "seed " + std::to_string(seed) + "\n" + to_text(result);
  }
  EXPECT_LE(failed, kDraws / 50) << failures;
}

bool has(const std::vector<double>& values, double value) {
  return std::ranges::any_of(values, [&](double one) { return std::abs(one - value) < 1e-5; });
}

/// So many planes about the z axis, which lean from it by `lean` and pass `reach` from it at height 0.
std::vector<Plane> sides_of(int count, double reach, double lean = kPi / 2, double turn = 0) {
  std::vector<Plane> planes;
  for (int i = 0; i < count; ++i) {
    const Vec3 out = rotated({1, 0, 0}, kUp, turn + kTurn * i / count);
    planes.push_back({reach * out, std::sin(lean) * out + std::cos(lean) * kUp});
  }
  return planes;
}

std::vector<Plane> capped(std::vector<Plane> planes, double low, double high) {
  planes.insert(planes.end(), {{low * kUp, -kUp}, {high * kUp, kUp}});
  return planes;
}

bool is_cube(const Conversion& result, double side) {
  return result.faces.size() == 6 && angles_between_planes(result) == std::vector<double>{0, 90} &&
         std::abs(result.summary.volume / std::pow(side, 3) - 1) < 1e-9;
}

Mesh sloppy_cube(Dice& dice, double side) {
  return dice.posed(
      polyhedron(dice.spoilt(capped(sides_of(4, side / 2), -side / 2, side / 2), 3 * kDegree, side / 20)));
}

TEST(Sloppy, ACubeComesBackByCountingFreedomToo) {
  expect_to_hold([](Dice& dice, Conversion& result) {
    const double side = dice.one_of({1, 2, 10, 20});
    result =
        convert(sloppy_cube(dice, side), {.tolerance = side / 8, .beautify = {.solvability = Solvability::freedom}});
    return is_cube(result, side);
  });
}

TEST(Sloppy, ACubeComesBackFromPoints) {
  expect_to_hold([](Dice& dice, Conversion& result) {
    const double side = dice.one_of({2, 10, 20});
    const Cloud cloud = dice.points_on(sloppy_cube(dice, side), 2500, side * dice.between(0, 0.002));
    result = convert_cloud(cloud, {.tolerance = side / 8});
    return is_cube(result, side);
  });
}

TEST(Sloppy, APyramidKeepsTheAngleOfItsSides) {
  expect_to_hold([](Dice& dice, Conversion& result) {
    const double lean = dice.one_of({40, 45, 50, 55, 60, 65, 70, 75});
    const double scale = dice.one_of({0.25, 1, 5});
    const int count = static_cast<int>(dice.one_of({3, 4, 5, 6, 7, 8}));
    const auto planes = capped(sides_of(count, 35 * scale, lean * kDegree), 0, 20 * scale);
    const Mesh mesh = dice.posed(polyhedron(dice.spoilt(planes, kDegree, 0.3 * scale)));
    result = convert(mesh, {.tolerance = 1.5 * scale});
    return count_of(result.faces) == count + 2 && has(angles_between_planes(result), lean);
  });
}

TEST(Sloppy, ASplitApexBecomesOneVertex) {
  expect_to_hold([](Dice& dice, Conversion& result) {
    const double lean = dice.one_of({40, 45, 50, 60}) * kDegree;
    const int count = static_cast<int>(dice.one_of({4, 5, 6}));
    const double height = 35 * std::tan(lean);
    // In half of the draws a tiny face cuts the tip off.
    const auto planes = capped(sides_of(count, 35, lean), 0, height + dice.one_of({-0.4, 10}));
    result = convert(dice.posed(polyhedron(dice.spoilt(planes, 0.3 * kDegree, 0.1))), {.tolerance = 1});
    return count_of(result.faces) == count + 1 && count_in(result.step, "VERTEX_POINT") == count + 1;
  });
}

TEST(Sloppy, ANarrowChamferStays) {
  std::vector<Plane> planes = capped(sides_of(4, 20), 0, 20);
  planes.push_back({{19.25, 19.25, 0}, normalized({1, 1, 0})});
  EXPECT_EQ(convert(polyhedron(planes), {.tolerance = 0.6}).faces.size(), 7);
}

TEST(Sloppy, AJitteredBoxGainsNoCylinder) {
  expect_to_hold([](Dice& dice, Conversion& result) {
    const double scale = dice.one_of({0.1, 1, 10});
    const Vec3 half{dice.between(5, 40) * scale, dice.between(5, 40) * scale, dice.between(2, 40) * scale};
    std::vector<Plane> planes = capped(sides_of(4, half.x), -half.z, half.z);
    for (const int i : {1, 3}) planes[i].origin = half.y / half.x * planes[i].origin;
    const double jitter = norm(half) * std::pow(10, dice.between(-6, -3.5));
    const Mesh mesh = dice.posed(nudged(polyhedron(planes), 1, jitter, dice.seed()));
    result = convert(mesh, {.tolerance = dice.one_of({0, 1}) > 0 ? std::optional(10 * jitter) : std::nullopt});
    return result.faces.size() == 6 && surfaces_of<Plane>(result).size() == 6;
  });
}

TEST(Sloppy, PostsKeepTheirAngleToThePrism) {
  std::vector<std::pair<double, Exact>> designs;
  for (const auto& [count, lean] : {std::pair(6, 60.0), {6, 50.0}, {4, 70.0}, {4, 45.0}, {5, 65.0}}) {
    std::vector<Primitive> surfaces;
    for (const Plane& plane : capped(sides_of(count, 40), 0, 60)) surfaces.emplace_back(plane);
    TopoDS_Shape shape = posed(regular_prism({0, 0, 0}, count, 40 / std::cos(kPi / count), 60), kUp, kPi / count);
    for (const Plane& side : sides_of(count, 40, lean * kDegree)) {
      const Vec3 foot = side.origin + 25 * kUp - 12 * side.axis;
      shape = fuse(shape, {cylinder({{foot.x, foot.y, foot.z}, {side.axis.x, side.axis.y, side.axis.z}}, 6, 34)});
      surfaces.insert(surfaces.end(),
                      {Cylinder{foot + 23 * side.axis, side.axis, 6}, Plane{foot + 34 * side.axis, side.axis}});
    }
    designs.emplace_back(lean, Exact{tessellate(shape).mesh, surfaces});
  }
  expect_to_hold([&](Dice& dice, Conversion& result) {
    const auto& [lean, exact] = designs[dice.seed() % designs.size()];
    const Mesh mesh = dice.posed(dice.spoilt(exact, kDegree, 0.25));
    result = convert(mesh, {.tolerance = 1.5});
    const std::vector<double> angles = angles_between_planes(result);
    return has(angles, lean) && has(angles, 90 - lean);
  });
}

TEST(Sloppy, HolesKeepTheirRadiiAndPatterns) {
  struct Plate {
    Exact exact;
    std::vector<int> counts;
    double largest = 0;
  };
  std::vector<Plate> plates;
  for (const auto& [in_ring, in_row, largest] : {std::tuple(5, 4, 4.0), {7, 3, 5.0}, {4, 5, 4.0}, {8, 4, 4.5}}) {
    std::vector<Primitive> surfaces;
    std::vector<Plane> planes = capped(sides_of(4, 50), 0, 20);
    surfaces.assign(planes.begin(), planes.end());
    std::vector<TopoDS_Shape> holes;
    const auto drill = [&](const Vec3& place, double radius) {
      holes.push_back(cylinder(upwards(place.x, place.y, -1), radius, 22));
      surfaces.emplace_back(Cylinder{place + 10 * kUp, kUp, radius});
    };
    for (int i = 0; i < 6; ++i) drill({-40.0 + 15 * (i % 3), i < 3 ? -35.0 : -18.0, 0}, 3);
    for (int i = 0; i < in_row; ++i) drill({-38.0 + 14 * i, 35, 0}, largest);
    for (int i = 0; i < in_ring; ++i) drill(Vec3{24, 2, 0} + rotated({16, 0, 0}, kUp, 0.3 + kTurn * i / in_ring), 2.5);
    std::vector counts{6, in_row, in_ring};
    std::ranges::sort(counts);
    plates.push_back({{tessellate(cut_all(box({-50, -50, 0}, {50, 50, 20}), holes)).mesh, surfaces}, counts, largest});
  }
  expect_to_hold([&](Dice& dice, Conversion& result) {
    const Plate& plate = plates[dice.seed() % plates.size()];
    result = convert(dice.posed(dice.spoilt(plate.exact, kDegree, 0.25)), {.tolerance = 1.5});
    std::vector<int> counts;
    for (const PatternReport& pattern : result.recognition.patterns)
      if (pattern.type != PatternType::mirror) counts.push_back(count_of(pattern.features));
    std::ranges::sort(counts);
    return counts == plate.counts && cylinder_radii(result).size() == 3 &&
           std::abs(cylinder_radii(result).back() - plate.largest) < 0.51;
  });
}

}  // namespace
}  // namespace trueup::test
