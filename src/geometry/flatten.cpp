#include "geometry/flatten.hpp"

#include <complex>

#include "geometry/sparse_solve.hpp"
#include "geometry/vector_tools.hpp"

namespace trueup {
namespace {

/// The share of the area that may fold over; slivers do, and a spline smooths them away.
constexpr double kFoldedShare = 2e-3;
/// A spline cannot follow a map that stretches one triangle's area this many times more than another's.
constexpr double kMostStretch = 400;

/// The triangles as a mesh of their own.
SurfaceMesh cut_out(const SurfaceMesh& mesh, std::span<const int> triangles) {
  std::vector<int> vertices;
  for (const int t : triangles) vertices.insert(vertices.end(), mesh.triangles[t].begin(), mesh.triangles[t].end());
  sort_unique(vertices);
  SurfaceMesh piece;
  for (const int v : vertices) piece.vertices.push_back(mesh.vertices[v]);
  for (const int t : triangles) {
    auto& corners = piece.triangles.emplace_back();
    for (int k = 0; k < 3; ++k) {
      corners[k] = static_cast<int>(std::ranges::lower_bound(vertices, mesh.triangles[t][k]) - vertices.begin());
      const int twin = mesh.twins[3 * t + k];
      const auto at = std::ranges::lower_bound(triangles, twin / 3);
      const bool inside = twin != kNone && at != triangles.end() && *at == twin / 3;
      piece.twins.push_back(inside ? 3 * static_cast<int>(at - triangles.begin()) + twin % 3 : kNone);
    }
  }
  return piece;
}

/// The border's loops as half-edges, the longest first.
std::vector<std::vector<int>> border_loops(const SurfaceMesh& mesh) {
  std::vector<std::pair<double, std::vector<int>>> loops;
  std::vector<bool> done(mesh.twins.size());
  for (int first = 0; first < count_of(mesh.twins); ++first) {
    if (done[first] || mesh.twins[first] != kNone) continue;
    auto& [length, loop] = loops.emplace_back();
    for (int h = first; !done[h];) {
      done[h] = true;
      loop.push_back(h);
      length -= norm(mesh.vertices[mesh.to(h)] - mesh.vertices[mesh.from(h)]);
      for (h = SurfaceMesh::next(h); mesh.twins[h] != kNone;) h = SurfaceMesh::next(mesh.twins[h]);
    }
  }
  std::sort(loops.begin(), loops.end());
  std::vector<std::vector<int>> sorted;
  sorted.reserve(loops.size());
  for (auto& [length, loop] : loops) sorted.push_back(std::move(loop));
  return sorted;
}

/// For each corner, the periods to add to its vertex's u. The band is cut through a row of triangles from
/// one border to the other, and in each the vertices on one side of the cut are a period on.
std::vector<int> periods_across(const SurfaceMesh& mesh, const std::vector<int>& from, const std::vector<int>& to) {
  std::vector<bool> is_goal(mesh.twins.size());
  for (const int h : to) is_goal[h] = true;
  std::vector<int> entry(mesh.triangles.size(), kNone);
  std::vector<int> queue{from[0] / 3};
  entry[queue[0]] = from[0];
  int exit = kNone;
  for (size_t i = 0; i < queue.size() && exit == kNone; ++i)
    for (int h = 3 * queue[i]; h < 3 * queue[i] + 3; ++h) {
      if (is_goal[h]) exit = h;
      if (mesh.twins[h] == kNone || entry[mesh.across(h)] != kNone) continue;
      entry[mesh.across(h)] = mesh.twins[h];
      queue.push_back(mesh.across(h));
    }
  std::vector<int> periods(mesh.twins.size());
  for (; exit != kNone; exit = mesh.twins[entry[exit / 3]]) {
    periods[SurfaceMesh::next(entry[exit / 3])] = 1;
    periods[exit] = 1;
  }
  return periods;
}

using Complex = std::complex<double>;

/// The triangle's map keeps angles if its corners' images, times these, add up to zero.
std::array<Complex, 3> conformal_weights(const std::array<Vec3, 3>& corners) {
  const Vec3 side = corners[1] - corners[0];
  const Vec3 other = corners[2] - corners[0];
  const double length = std::max(norm(side), 1e-300);
  const Complex b(length, 0);
  const Complex c(dot(other, side) / length, norm(cross(other, side)) / length);
  const double scale = 1 / std::sqrt(length * c.imag() + 1e-7 * (std::norm(b) + std::norm(c)));
  return {scale * (c - b), -scale * c, scale * b};
}

std::optional<std::vector<Vec2>> solve_conformal(const SurfaceMesh& mesh, const std::vector<int>& periods,
                                                 const std::vector<std::pair<int, double>>& pins) {
  constexpr double kPinWeight = 1e6;
  std::vector<SparseEntry> entries;
  std::vector<Vec3> right(2 * mesh.vertices.size());
  for (int t = 0; t < mesh.triangle_count(); ++t) {
    const auto weights = conformal_weights(mesh.corners(t));
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j) {
        const Complex product = std::conj(weights[i]) * weights[j];
        const int row = 2 * mesh.triangles[t][i];
        const int column = 2 * mesh.triangles[t][j];
        entries.insert(entries.end(), {{row, column, product.real()},
                                       {row, column + 1, -product.imag()},
                                       {row + 1, column, product.imag()},
                                       {row + 1, column + 1, product.real()}});
        right[row].x -= product.real() * periods[3 * t + j];
        right[row + 1].x -= product.imag() * periods[3 * t + j];
      }
  }
  for (const auto& [vertex, u] : pins) {
    entries.insert(entries.end(), {{2 * vertex, 2 * vertex, kPinWeight}, {2 * vertex + 1, 2 * vertex + 1, kPinWeight}});
    right[2 * vertex].x += kPinWeight * u;
  }
  const auto solution = solve_sparse(entries, right);
  if (!solution) return std::nullopt;
  std::vector<Vec2> places;
  for (size_t i = 0; i < solution->size(); i += 2) places.push_back({(*solution)[i].x, (*solution)[i + 1].x});
  return places;
}

int farthest_on(const SurfaceMesh& mesh, const std::vector<int>& loop, int from) {
  return mesh.from(*std::ranges::max_element(
      loop, {}, [&](int h) { return norm(mesh.vertices[mesh.from(h)] - mesh.vertices[from]); }));
}

/// Scales the layout to the true area. False if it folds over or is too uneven.
bool scale_if_sound(Flattening& flat, const SurfaceMesh& mesh) {
  double area = 0;
  double flat_area = 0;
  double folded = 0;
  std::vector<double> stretches;
  for (int t = 0; t < mesh.triangle_count(); ++t) {
    const auto& [a, b, c] = flat.corners[t];
    const double own = norm(mesh.area_vector(t));
    const double image = cross(b - a, c - a) / 2;
    area += own;
    flat_area += image;
    if (image > 0 && own > 0) stretches.push_back(image / own);
    if (image <= 0) folded += own;
  }
  if (!(flat_area > 0) || folded > kFoldedShare * area ||
      quantile(stretches, 0.98) > kMostStretch * quantile(stretches, 0.02))
    return false;
  const double scale = std::sqrt(area / flat_area);
  flat.period *= scale;
  for (auto& corners : flat.corners)
    for (Vec2& corner : corners) corner = scale * corner;
  return true;
}

}  // namespace

std::optional<Flattening> flatten(const SurfaceMesh& mesh, std::span<const int> triangles, bool as_band) {
  const SurfaceMesh piece = cut_out(mesh, triangles);
  const auto loops = border_loops(piece);
  const int edges = (count_of(piece.twins) + static_cast<int>(std::ranges::count(piece.twins, kNone))) / 2;
  const bool has_handle = piece.vertex_count() - edges + piece.triangle_count() + count_of(loops) < 1;
  if (has_handle || loops.size() < (as_band ? 2 : 1)) return std::nullopt;

  const int first = farthest_on(piece, loops[0], 0);
  std::vector<std::pair<int, double>> pins{{first, 0}};
  if (!as_band) pins.emplace_back(farthest_on(piece, loops[0], first), 1);
  const std::vector<int> periods =
      as_band ? periods_across(piece, loops[0], loops[1]) : std::vector<int>(piece.twins.size());
  const auto places = solve_conformal(piece, periods, pins);
  if (!places) return std::nullopt;
  Flattening flat{std::vector<std::array<Vec2, 3>>(triangles.size()), as_band ? 1.0 : 0.0};
  for (int h = 0; h < count_of(periods); ++h)
    flat.corners[h / 3][h % 3] = (*places)[piece.from(h)] + Vec2{1.0 * periods[h], 0};
  if (!scale_if_sound(flat, piece)) return std::nullopt;
  return flat;
}

}  // namespace trueup
