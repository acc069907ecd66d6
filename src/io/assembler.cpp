#include "io/assembler.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "io/limits.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

/// The most that a coordinate can move when each coordinate of the source moves by 1.
double stretch(const Transform& transform) {
  const auto& [a, b, c] = transform.axes;
  const auto along = [](double x, double y, double z) { return std::abs(x) + std::abs(y) + std::abs(z); };
  return std::max({along(a.x, b.x, c.x), along(a.y, b.y, c.y), along(a.z, b.z, c.z)});
}

/// The first vertex that some triangles use, and the one past the last.
std::pair<int, int> vertices_of(const Mesh& mesh, int first, int end) {
  if (end - first == std::ssize(mesh.triangles)) return {0, static_cast<int>(mesh.vertices.size())};
  std::pair<int, int> range{static_cast<int>(mesh.vertices.size()), 0};
  for (const auto& corners : std::span(mesh.triangles).subspan(first, end - first))
    range = {std::min(range.first, std::ranges::min(corners)), std::max(range.second, std::ranges::max(corners) + 1)};
  return {std::min(range.first, range.second), range.second};
}

void append(Mesh& mesh, const Mesh& part, int first, int end, const Transform& transform) {
  const auto [low, high] = vertices_of(part, first, end);
  const int shift = static_cast<int>(mesh.vertices.size()) - low;
  for (const Vec3& p : std::span(part.vertices).subspan(low, high - low))
    if (!is_sound(mesh.vertices.emplace_back(transform.point(p))))
      throw InputError("a transform makes a coordinate too large; export it again");
  const bool mirrored = dot(transform.axes[0], cross(transform.axes[1], transform.axes[2])) < 0;
  for (const auto& [a, b, c] : std::span(part.triangles).subspan(first, end - first))
    mesh.triangles.push_back({shift + a, shift + (mirrored ? c : b), shift + (mirrored ? b : c)});
  mesh.rounding = std::max(mesh.rounding, stretch(transform) * part.rounding);
}

}  // namespace

Transform Transform::turning(double w, const Vec3& v) {
  Transform turn;
  if (const double length = w * w + dot(v, v); length > 0)
    for (Vec3& axis : turn.axes) axis += 2 / length * cross(v, cross(v, axis) + w * axis);
  return turn;
}

void Assembler::check_growth() const {
  if (visits_ > kMostInstances || repeated_ > kMostRepeatedTriangles)
    throw InputError(fmt::format("its components repeat to more than {} objects or {} triangles; export fewer copies",
                                 kMostInstances, kMostRepeatedTriangles));
}

void Assembler::enter(size_t depth) {
  if (depth > kDeepestComponents)
    throw InputError(fmt::format("components nest more than {} deep; export it as one mesh", kDeepestComponents));
  ++visits_;
  check_growth();
}

void Assembler::add(const Mesh& mesh, const Transform& to_millimetres, const std::string& material, Volume volume,
                    int first) {
  const auto [low, high] = vertices_of(mesh, first, volume.end);
  if (low == high) return;
  const bool is_repeat = !seen_.emplace(&mesh, first).second;
  // Volumes of one mesh may share its vertices, and each gets a copy.
  if (is_repeat || first > 0)
    repeated_ +=
        is_repeat ? std::max(volume.end - first, high - low) : std::max(0, high - low - 3 * (volume.end - first));
  visits_ = std::max(visits_, instances_.size());
  check_growth();
  volume.style.name.resize(std::min(volume.style.name.size(), kLongestName));
  const int number = materials_.try_emplace(material, static_cast<int>(materials_.size())).first->second;
  instances_.push_back({&mesh, to_millimetres, number, std::move(volume), first});
}

Shape Assembler::finish() const {
  Shape shape{.states_unit = true};
  Mesh& mesh = shape.mesh;
  for (const Instance& instance : instances_) {
    append(mesh, *instance.mesh, instance.first, instance.volume.end, instance.transform);
    shape.volumes.emplace_back(instance.volume).end = static_cast<int>(mesh.triangles.size());
    if (materials_.size() > 1) mesh.materials.resize(mesh.triangles.size(), instance.material);
  }
  return shape;
}

}  // namespace trueup::io
