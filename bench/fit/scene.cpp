#include "scene.hpp"

#include <fmt/core.h>

#include <random>

#include "geometry/primitive_ops.hpp"

namespace trueup::bench {
namespace {

using Kind = Relation::Kind;

enum Face : std::uint8_t { top, bottom, side, front, bore, seat, blend, sink, lip, ball, kFaces };

Vec3 turned(const Vec3& v) { return rotated(v, normalized(Vec3{1, 2, 3}), 0.7); }

void add_block(int block, Scene& scene) {
  constexpr int kRow = 8;
  const int row = block / kRow % kRow;
  const int layer = block / (kRow * kRow);
  const auto at = [&](double x, double y, double z) {
    return turned(Vec3{x, y, z} + 50 * Vec3{1.0 * (block % kRow), 1.0 * row, 1.0 * layer});
  };
  const Vec3 x = turned({1, 0, 0});
  const Vec3 y = turned({0, 1, 0});
  const Vec3 z = turned({0, 0, 1});
  scene.truth.insert(scene.truth.end(),
                     {Plane{at(0, 0, 20), z}, Plane{at(0, 0, 0), z}, Plane{at(20, 0, 8), x}, Plane{at(0, 20, 8), y},
                      Cylinder{at(0, 0, 8), z, 4}, Cylinder{at(0, 0, 16), z, 7}, Cylinder{at(16, 0, 16), y, 4},
                      Cone{at(0, 0, 2), -z, 6, kPi / 4}, Torus{at(0, 0, 18), z, 2, 9}, Sphere{at(-10, -10, 20), 4}});
}

void tie_block(int block, std::mt19937& engine, std::vector<Relation>& all) {
  const int own = kFaces * block;
  const auto within = [&](Kind kind, int a, int b, double value = 0) {
    all.push_back({kind, own + a, own + b, value});
  };
  for (const int face : {bottom, bore, seat, sink, lip}) within(Kind::parallel, top, face);
  for (const int face : {top, bottom, bore, seat, sink, lip}) {
    within(Kind::perpendicular, side, face);
    within(Kind::perpendicular, front, face);
  }
  within(Kind::perpendicular, side, front);
  within(Kind::parallel, front, blend);
  for (const int face : {seat, sink, lip}) within(Kind::coaxial, bore, face);
  for (const int face : {top, side}) within(Kind::tangent, face, blend, 1);
  within(Kind::distance, bottom, top, 20);
  within(Kind::radius, seat, seat, 7);
  within(Kind::radius, lip, lip, 2);
  for (const int face : {blend, ball}) within(Kind::equal_radius, bore, face);

  const auto across = [&](Kind kind, int a, int b) {
    if (block == 0) return within(Kind::radius, bore, bore, 4);
    all.push_back({kind, own + a, kFaces * static_cast<int>(engine() % block) + b});
  };
  for (const int face : {top, bottom, side, front, bore}) across(Kind::parallel, face, face);
  for (const int face : {bore, seat, blend}) across(Kind::equal_radius, face, face);
  for (const int face : {side, front, blend}) across(Kind::perpendicular, face, top);
}

/// `u` and `v` run from 0 to 1. The blend and the lip are quarter rounds.
Vec3 point_on(const Primitive& surface, int face, double u, double v) {
  return std::visit(
      [&]<class Shape>(const Shape& s) {
        Frame frame = Frame::about(s.origin, {0, 0, 1});
        if constexpr (requires { s.axis; }) frame = Frame::about(s.origin, s.axis);
        const Vec3 out = frame.radial((face == blend ? kPi / 2 : kTurn) * u);
        if constexpr (std::is_same_v<Shape, Plane>) return s.origin + 16 * ((u - 0.5) * frame.x + (v - 0.5) * frame.y);
        if constexpr (std::is_same_v<Shape, Cylinder>) return s.origin + s.radius * out + 10 * (v - 0.5) * frame.z;
        if constexpr (std::is_same_v<Shape, Cone>) return s.origin + s.radius * out + 4 * (v - 0.5) * (frame.z + out);
        if constexpr (std::is_same_v<Shape, Sphere>)
          return s.origin + s.radius * (std::sqrt(1 - v * v) * out + v * frame.z);
        if constexpr (std::is_same_v<Shape, Torus>)
          return s.origin + s.major_radius * out +
                 s.radius * (std::sin(kPi / 2 * v) * frame.z - std::cos(kPi / 2 * v) * out);
      },
      surface);
}

}  // namespace

Constraints Scene::constraints() const {
  constexpr std::array kTypes{"plane", "cylinder", "cone", "sphere", "torus"};
  std::string text;
  for (size_t i = 0; i < truth.size(); ++i) text += fmt::format("{} f{}\n", kTypes[truth[i].index()], i);
  for (const auto& [kind, a, b, value] : relations) {
    // The language speaks of a plane, not of its normal.
    const bool mixed = is_plane(truth[a]) != is_plane(truth[b]);
    const std::array forms{mixed ? "perpendicular f{0} f{1}\n" : "parallel f{0} f{1}\n",
                           mixed ? "parallel f{0} f{1}\n" : "perpendicular f{0} f{1}\n",
                           "distance f{0} f{1} = {2}\n",
                           "coaxial f{0} f{1}\n",
                           "radius f{0} = {2}\n",
                           "equal radius f{0} f{1}\n",
                           "tangent f{0} f{1}\n"};
    text += fmt::format(fmt::runtime(forms[static_cast<int>(kind)]), a, b, value);
  }
  return {text};
}

Scene make_scene(int faces, int points_per_face, double noise) {
  Scene scene;
  std::mt19937 engine(1);
  for (int block = 0; block < faces / kFaces; ++block) {
    add_block(block, scene);
    tie_block(block, engine, scene.relations);
  }
  std::uniform_real_distribution<double> share;
  std::normal_distribution<double> error(0, noise);
  for (int face = 0; face < count_of(scene.truth); ++face) {
    Patch& patch = scene.patches.emplace_back(Patch{fmt::format("f{}", face)});
    patch.coordinates.reserve(3 * points_per_face);
    for (int i = 0; i < points_per_face; ++i) {
      const Vec2 at{share(engine), share(engine)};
      const Vec3 p =
          point_on(scene.truth[face], face % kFaces, at.x, at.y) + Vec3{error(engine), error(engine), error(engine)};
      scene.true_rms += square(distance_to(scene.truth[face], p));
      patch.coordinates.insert(patch.coordinates.end(), {p.x, p.y, p.z});
    }
  }
  scene.true_rms = std::sqrt(scene.true_rms / count_of(scene.truth) / points_per_face);
  return scene;
}

}  // namespace trueup::bench
