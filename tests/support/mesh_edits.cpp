#include "support/mesh_edits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <random>

namespace trueup::test {
namespace {

template <class Function>
Mesh map_coordinates(Mesh mesh, Function function) {
  for (Vec3& v : mesh.vertices) v = {function(v.x), function(v.y), function(v.z)};
  return mesh;
}

}  // namespace

Mesh in_float32(Mesh mesh) {
  return map_coordinates(std::move(mesh), [](double x) -> double {
    // `volatile` keeps an optimiser from dropping the round trip.
    const volatile float stored = static_cast<float>(x);
    return stored;
  });
}

Mesh in_digits(Mesh mesh, int digits) {
  return map_coordinates(std::move(mesh), [=](double x) { return std::stod(fmt::format("{:.{}g}", x, digits)); });
}

Mesh posed(Mesh mesh, const Vec3& axis, double angle, const Vec3& shift) {
  const Vec3 unit = normalized(axis);
  for (Vec3& v : mesh.vertices) {
    const Vec3 along = dot(unit, v) * unit;
    v = along + std::cos(angle) * (v - along) + std::sin(angle) * cross(unit, v) + shift;
  }
  return mesh;
}

Mesh on_grid(Mesh mesh, double step) {
  for (Vec3& p : mesh.vertices) p = step * Vec3{std::round(p.x / step), std::round(p.y / step), std::round(p.z / step)};
  return mesh;
}

Mesh nudged(Mesh mesh, double share, double reach, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> within(-reach, reach);
  std::map<std::array<float, 3>, Vec3> moved;
  for (Vec3& p : mesh.vertices) {
    const auto rounded = [](double value) { return static_cast<float>(std::round(1e6 * value)); };
    const auto [entry, is_new] = moved.try_emplace({rounded(p.x), rounded(p.y), rounded(p.z)}, p);
    if (is_new && std::bernoulli_distribution(share)(random))
      entry->second += Vec3{within(random), within(random), within(random)};
    p = entry->second;
  }
  return mesh;
}

Mesh together(Mesh mesh, const Mesh& other) {
  const int first = static_cast<int>(mesh.vertices.size());
  mesh.vertices.insert(mesh.vertices.end(), other.vertices.begin(), other.vertices.end());
  for (const auto& [a, b, c] : other.triangles) mesh.triangles.push_back({first + a, first + b, first + c});
  return mesh;
}

Mesh scaled(Mesh mesh, double factor) {
  return map_coordinates(std::move(mesh), [=](double x) { return factor * x; });
}

Mesh shuffled(Mesh mesh, unsigned seed) {
  std::mt19937 random(seed);
  std::ranges::shuffle(mesh.triangles, random);
  for (auto& corners : mesh.triangles) std::ranges::rotate(corners, corners.begin() + random() % 3);
  return mesh;
}

Mesh without_top(Mesh mesh) {
  const double top = std::ranges::max(mesh.vertices, {}, &Vec3::z).z;
  std::erase_if(mesh.triangles, [&](const auto& corners) {
    return std::ranges::all_of(corners, [&](int vertex) { return mesh.vertices[vertex].z == top; });
  });
  return mesh;
}

std::string stl_text_of(const Mesh& mesh) {
  std::string text = "solid part\n";
  for (const auto& corners : mesh.triangles) {
    text += "facet normal 0 0 0\nouter loop\n";
    for (const int vertex : corners) {
      const Vec3& v = mesh.vertices[vertex];
      text += fmt::format("vertex {:.9g} {:.9g} {:.9g}\n", static_cast<float>(v.x), static_cast<float>(v.y),
                          static_cast<float>(v.z));
    }
    text += "endloop\nendfacet\n";
  }
  return text + "endsolid part\n";
}

}  // namespace trueup::test
