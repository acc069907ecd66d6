#include "segment/walls/cover.hpp"

#include <unordered_set>

#include "part/deviation.hpp"

namespace trueup::walls {
namespace {

/// The likeliest first.
constexpr std::array<Cell, 9> kAround{{{0, 0}, {0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}}};

bool holds(const Quad& quad, const Vec3& point, double tolerance) {
  if (std::ranges::any_of(quad, [&](const Vec3& corner) { return norm(corner - point) <= tolerance; })) return true;
  for (int i = 0; i < 4; ++i)
    if (distance_to_triangle(point, {quad[i], quad[(i + 1) % 4], quad[(i + 2) % 4]}) <= tolerance) return true;
  return false;
}

/// The cell about `near` that holds a point.
std::optional<Cell> cell_at(const Grid& grid, Cell near, const Vec3& point, double tolerance) {
  for (const Cell& offset : kAround) {
    Cell cell{near.link + offset.link, near.step + offset.step};
    if (const int laps = grid.laps_to(cell.link); laps != 0) {
      if (!grid.closed) continue;
      cell = {cell.link - laps * grid.links, cell.step + laps * grid.shift};
    }
    const Quad quad{grid.at(cell.link, cell.step), grid.at(cell.link + 1, cell.step), grid.at(cell.link, cell.step + 1),
                    grid.at(cell.link + 1, cell.step + 1)};
    // At the tip of a spire a surface would have no normal.
    if (std::min(norm(quad[1] - quad[0]), norm(quad[3] - quad[2])) > tolerance && holds(quad, point, tolerance))
      return cell;
  }
  return std::nullopt;
}

/// That of its centre. Where two cells lie in one plane, a triangle may reach into both.
std::optional<Cell> cell_of(const Grid& grid, Cell near, const std::array<Vec3, 3>& corners, double tolerance) {
  const auto cell = cell_at(grid, near, mean_of<Vec3>(corners), tolerance);
  const auto is_held = [&](const Vec3& corner) { return cell_at(grid, *cell, corner, tolerance).has_value(); };
  return cell && std::ranges::all_of(corners, is_held) ? cell : std::nullopt;
}

}  // namespace

bool lies_on(const Quad& quad, const std::array<Vec3, 3>& corners, double tolerance) {
  return std::ranges::all_of(corners, [&](const Vec3& corner) { return holds(quad, corner, tolerance); }) &&
         holds(quad, mean_of<Vec3>(corners), tolerance);
}

std::vector<CoveredTriangle> cover(const SurfaceMesh& mesh, const Grid& grid, double tolerance) {
  std::vector<CoveredTriangle> covered;
  std::unordered_set<int> known;
  const auto try_near = [&](int t, Cell near) {
    if (t == kNone || known.contains(t)) return;
    if (const auto cell = cell_of(grid, near, mesh.corners(t), tolerance)) {
      covered.push_back({t, *cell});
      known.insert(t);
    }
  };
  for (const auto& [t, cell] : grid.seeds) try_near(t, cell);
  for (size_t next = 0; next < covered.size();) {
    const auto [t, cell] = covered[next++];
    for (int h = 3 * t; h < 3 * t + 3; ++h) try_near(mesh.across(h), cell);
  }
  return covered;
}

}  // namespace trueup::walls
