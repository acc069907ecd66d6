#include "pipeline/wall_meshes.hpp"

#include "geometry/vector_tools.hpp"

namespace trueup::test {
namespace {

void add_polygon(Mesh& mesh, const std::vector<Vec3>& corners) {
  const int first = count_of(mesh.vertices);
  mesh.vertices.insert(mesh.vertices.end(), corners.begin(), corners.end());
  for (int i = 2; i < count_of(corners); ++i) mesh.triangles.push_back({first, first + i - 1, first + i});
}

/// What lies above a height, or with a `sense` of -1 below it.
std::vector<Vec3> clipped(const std::vector<Vec3>& polygon, double height, double sense) {
  const auto is_kept = [&](const Vec3& point) { return sense * (point.z - height) > 0; };
  std::vector<Vec3> kept;
  for (size_t i = 0; i < polygon.size(); ++i) {
    const Vec3& here = polygon[i];
    const Vec3& next = polygon[(i + 1) % polygon.size()];
    if (is_kept(here)) kept.push_back(here);
    if (is_kept(here) == is_kept(next)) continue;
    const auto [lower, upper] = here.z < next.z ? std::pair(here, next) : std::pair(next, here);
    const Vec3 cut = mix(lower, upper, (height - lower.z) / (upper.z - lower.z));
    kept.push_back({cut.x, cut.y, height});
  }
  return kept;
}

void add_cap_at(Mesh& mesh, const Vec3& from, const Vec3& to, std::optional<double> block) {
  const auto hub_of = [&](const Vec3& point) {
    // Askew, so that no vertex lies where the quadrants meet.
    const Vec3 turned = rotated(point, {0, 0, 1}, 0.01);
    const double half = block.value_or(0) / 2;
    return Vec3{std::copysign(half, turned.x), std::copysign(half, turned.y), point.z};
  };
  add_polygon(mesh, {to, from, hub_of(from)});
  if (hub_of(from) != hub_of(to)) add_polygon(mesh, {to, hub_of(from), hub_of(to)});
}

}  // namespace

Mesh wall_of(int links, int steps, const std::function<Vec3(int station, int step)>& place) {
  Mesh mesh;
  for (int k = 0; k < steps; ++k)
    for (int i = 0; i < links; ++i)
      add_polygon(mesh, {place(i, k), place(i + 1, k), place(i + 1, k + 1), place(i, k + 1)});
  return mesh;
}

Mesh twisted_wall(const std::vector<Vec2>& outline, double height, double twist, int slices, double scale) {
  return wall_of(count_of(outline), slices, [&](int station, int step) {
    const double share = 1.0 * step / slices;
    const Vec2 point = mix(1.0, scale, share) * outline[station % outline.size()];
    return rotated({point.x, point.y, share * height}, {0, 0, 1}, share * twist);
  });
}

double IsoThread::minor_diameter() const { return diameter - 5 * std::sqrt(3.0) / 8 * pitch; }

Mesh thread_wall(const IsoThread& thread, double length) {
  // In pitches: where the root, a flank, the crest and the other flank start.
  constexpr std::array kHeights{0.0, 4.0 / 16, 9.0 / 16, 11.0 / 16};
  const double lead = thread.starts * thread.pitch;
  const int turns = static_cast<int>(length / lead) + 3;
  return wall_of(4 * thread.starts, turns * thread.sides, [&](int station, int step) {
    const double radius = (station % 4 < 2 ? thread.minor_diameter() : thread.diameter) / 2;
    const int ridge = station / 4;
    const double height = lead * step / thread.sides + thread.pitch * (ridge + kHeights[station % 4]) - 1.513 * lead;
    return rotated({radius, 0, height}, {0, 0, thread.left_handed ? -1.0 : 1.0},
                   kTurn * (step % thread.sides) / thread.sides);
  });
}

Mesh cut_solid(const Mesh& wall, double low, double high, std::optional<double> block) {
  Mesh mesh;
  for (const auto& [a, b, c] : wall.triangles) {
    const std::vector<Vec3> kept =
        clipped(clipped({wall.vertices[a], wall.vertices[b], wall.vertices[c]}, low, 1), high, -1);
    add_polygon(mesh, kept);
    for (size_t i = 0; i < kept.size(); ++i)
      if (const Vec3& next = kept[(i + 1) % kept.size()]; kept[i].z == next.z && (next.z == low || next.z == high))
        add_cap_at(mesh, kept[i], next, block);
  }
  for (Vec2 corner{block.value_or(0) / 2, block.value_or(0) / 2}; [[maybe_unused]] const int side : {0, 1, 2, 3}) {
    const Vec2 next{-corner.y, corner.x};
    if (block)
      add_polygon(
          mesh, {{corner.x, corner.y, low}, {next.x, next.y, low}, {next.x, next.y, high}, {corner.x, corner.y, high}});
    corner = next;
  }
  return mesh;
}

std::vector<Vec2> circle_outline(const Vec2& centre, double radius, int sides) {
  std::vector<Vec2> outline;
  outline.reserve(sides);
  for (int i = 0; i < sides; ++i)
    outline.push_back(centre + radius * Vec2{std::cos(kTurn * i / sides), std::sin(kTurn * i / sides)});
  return outline;
}

}  // namespace trueup::test
