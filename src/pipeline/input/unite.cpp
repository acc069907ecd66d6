#include "pipeline/input/unite.hpp"

#include <fmt/core.h>

#include <map>

#include "exchange/occt/fuse_shells.hpp"
#include "geometry/disjoint_sets.hpp"
#include "geometry/vector_tools.hpp"
#include "prepare/error_model.hpp"

namespace trueup {
namespace {

/// OpenCASCADE takes about half a millisecond for each triangle, unless it hangs.
constexpr int kMostTriangles = 30'000;
constexpr double kMostSeconds = 20;
/// The share of their volume by which the union may seem to exceed the bodies.
constexpr double kVolumeSlack = 1e-4;

/// The sets of bodies that hang together, each in rising order.
std::vector<std::vector<int>> groups_of(const RepairedMesh& input) {
  DisjointSets sets(input.mesh.shells.size());
  for (const auto& [a, b] : input.meeting_bodies) sets.join(a, b);
  std::map<int, std::vector<int>> by_first;
  for (int shell = 0; shell < count_of(input.mesh.shells); ++shell) by_first[sets.find(shell)].push_back(shell);
  std::vector<std::vector<int>> groups;
  for (auto& entry : by_first)
    if (entry.second.size() > 1) groups.push_back(std::move(entry.second));
  return groups;
}

/// A union is closed, holds its largest body, and no more than all of them.
bool is_plausible(const Fused& fused, const SurfaceMesh& mesh, std::span<const int> bodies, double rounding) {
  const auto cone_volume = [&, tip = fused.triangles[0][0]](const std::array<Vec3, 3>& corners) {
    return dot(corners[0] - tip, cross(corners[1] - tip, corners[2] - tip)) / 6;
  };
  std::map<int, double> volumes;
  for (int t = 0; t < mesh.triangle_count(); ++t)
    volumes[mesh.body_of(mesh.shell_of[t])] += cone_volume(mesh.corners(t));
  double largest = 0;
  double all = 0;
  for (const int body : bodies) {
    largest = std::max(largest, volumes[body]);
    all += volumes[body];
  }
  double volume = 0;
  Mesh soup;
  for (const auto& corners : fused.triangles) {
    volume += cone_volume(corners);
    add_triangle(soup, corners);
  }
  return volume >= largest - kVolumeSlack * all && volume <= (1 + kVolumeSlack) * all &&
         repair_mesh(soup, rounding).counts.open_edges == 0;
}

/// Each triangle that has pieces gives way to them where it stood, so that faces keep their order.
void replace_triangles(RepairedMesh& input, const std::map<int, std::vector<std::array<Vec3, 3>>>& pieces,
                       double rounding) {
  Mesh soup;
  std::vector<int> first_piece(input.mesh.triangles.size(), kNone);
  for (int t = 0; t < input.mesh.triangle_count(); ++t) {
    const auto own = pieces.find(t);
    for (const auto& corners : own != pieces.end() ? own->second : std::vector{input.mesh.corners(t)}) {
      if (first_piece[t] == kNone) first_piece[t] = count_of(soup.triangles);
      add_triangle(soup, corners);
    }
  }
  RepairedMesh united = repair_mesh(soup, rounding, {}, input.nesting);
  for (int& t : input.triangle_of_input)
    t = t == kNone || first_piece[t] == kNone ? kNone : united.triangle_of_input[first_piece[t]];
  input.mesh = std::move(united.mesh);
  input.meeting_bodies.clear();
}

}  // namespace

void add_triangle(Mesh& soup, const std::array<Vec3, 3>& corners) {
  const int first = count_of(soup.vertices);
  soup.vertices.insert(soup.vertices.end(), corners.begin(), corners.end());
  soup.triangles.push_back({first, first + 1, first + 2});
}

double fuzz_for(const SurfaceMesh& mesh, double rounding) {
  /// Two copies of a point differ by up to so many roundings, and at least by this share of the size.
  constexpr double kFuzzPerRounding = 4;
  constexpr double kLeastFuzz = 1e-8;
  return std::max(kFuzzPerRounding * rounding, kLeastFuzz * size_of(mesh));
}

std::vector<std::string> unite_bodies(RepairedMesh& input, double rounding, const Deadline& deadline) {
  const SurfaceMesh& mesh = input.mesh;
  const double fuzz = fuzz_for(mesh, rounding);
  const Deadline patience(std::min(kMostSeconds, deadline.seconds_left().value_or(kMostSeconds)));
  std::map<int, std::vector<std::array<Vec3, 3>>> pieces;
  int triangles_left = kMostTriangles;
  int united = 0;
  int failed = 0;
  for (const std::vector<int>& bodies : groups_of(input)) {
    std::vector<int> triangles;
    for (int t = 0; t < mesh.triangle_count() && triangles_left > 0; ++t)
      if (std::ranges::binary_search(bodies, mesh.body_of(mesh.shell_of[t]))) triangles.push_back(t);
    const bool is_covered = !triangles.empty() && count_of(triangles) <= triangles_left && !patience.has_passed();
    if (is_covered) triangles_left -= count_of(triangles);
    const auto fused = is_covered ? fuse_shells(mesh, bodies, fuzz, *patience.seconds_left()) : std::nullopt;
    // Those that touch only in an edge or a corner stay apart.
    if (fused && fused->bodies >= count_of(bodies)) continue;
    if (!fused || fused->triangles.empty() || !is_plausible(*fused, mesh, bodies, rounding)) {
      failed += count_of(bodies);
      continue;
    }
    united += count_of(bodies);
    for (const int t : triangles) pieces[t] = {};
    for (size_t i = 0; i < fused->triangles.size(); ++i) pieces[fused->sources[i]].push_back(fused->triangles[i]);
  }
  std::vector<std::string> notes;
  if (united > 0) {
    replace_triangles(input, pieces, rounding);
    notes.push_back(fmt::format("bodies that overlap or touch united: {}; --keep-bodies keeps them apart", united));
  }
  if (failed > 0) notes.push_back(fmt::format("bodies that overlap or touch, but could not be united: {}", failed));
  return notes;
}

}  // namespace trueup
