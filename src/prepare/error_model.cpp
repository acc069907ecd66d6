#include "prepare/error_model.hpp"

#include <map>

#include "geometry/direct_fit.hpp"
#include "geometry/disjoint_sets.hpp"
#include "geometry/distinct_indices.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/refine.hpp"
#include "geometry/runs.hpp"

namespace trueup {
namespace {

/// Meshers step round a curve by more.
constexpr double kFlatCrease = 1.5 * kDegree;
/// Noise puts vertices as far from the whole plane as from their neighbours' planes. A bend adds up to more.
constexpr double kWhite = 2;
/// Noise is on every face, so it is what all but this share of the evidence shows.
constexpr double kQuietShare = 0.3;
/// A flat with so many times that scatter is no plane, or holds a piece of another face.
constexpr double kAlike = 3;
/// A share of the size within which a fit is exact.
constexpr double kExact = 1e-6;
/// A share of the size. Beyond it a crease is the designer's.
constexpr double kMostScatter = 4e-4;

/// Triangles with only slight creases between them.
struct Flat {
  std::vector<int> vertices;
  double area = 0;
  int creases = 0;
  double crease_squares = 0;
  double squares = 0;  ///< Of the vertices' distances from its plane.

  int spare() const { return count_of(vertices) - 3; }
  double scatter() const { return std::sqrt(squares / spare()); }
};

/// How far four points must move to lie in a plane. Under noise its deviation is the noise's, whatever their layout.
double warp_of(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  double squares = 0;
  for (const Vec3& area : {cross(b - a, c - a), cross(b - a, d - a), cross(c - a, d - a), cross(c - b, d - b)})
    squares += dot(area, area);
  return squares > 0 ? std::abs(dot(cross(b - a, c - a), d - a)) / std::sqrt(squares) : 0;
}

/// Visits a half-edge of each edge whose triangles differ by less than `angle`.
void for_creases(const SurfaceMesh& mesh, double angle, const auto& visit) {
  std::vector<Vec3> normals(mesh.triangles.size());
  for (int t = 0; t < mesh.triangle_count(); ++t) normals[t] = normalized(mesh.area_vector(t));
  const double least = std::cos(angle);
  for (int h = 0; h < count_of(mesh.twins); ++h)
    if (mesh.twins[h] > h && dot(normals[h / 3], normals[mesh.across(h)]) > least) visit(h);
}

std::vector<Flat> find_flats(const SurfaceMesh& mesh) {
  std::vector<int> creases;
  DisjointSets sets(mesh.triangles.size());
  for_creases(mesh, kFlatCrease, [&](int h) {
    creases.push_back(h);
    sets.join(h / 3, mesh.across(h));
  });
  std::vector<int> flat_of(mesh.triangles.size(), kNone);
  std::vector<Flat> flats;
  const auto at = [&](int h) { return mesh.vertices[mesh.from(h)]; };
  for (const int h : creases) {
    int& index = flat_of[sets.find(h / 3)];
    if (index == kNone) index = count_of(flats);
    Flat& flat = index == count_of(flats) ? flats.emplace_back() : flats[index];
    ++flat.creases;
    flat.crease_squares += square(
        warp_of(at(h), at(mesh.twins[h]), at(SurfaceMesh::previous(h)), at(SurfaceMesh::previous(mesh.twins[h]))));
  }
  for (int t = 0; t < mesh.triangle_count(); ++t)
    if (const int index = flat_of[sets.find(t)]; index != kNone) {
      flats[index].area += norm(mesh.area_vector(t));
      flats[index].vertices.insert(flats[index].vertices.end(), mesh.triangles[t].begin(), mesh.triangles[t].end());
    }
  return flats;
}

void fit(Flat& flat, const SurfaceMesh& mesh) {
  flat.vertices = distinct_indices([&](const auto& visit) { std::ranges::for_each(flat.vertices, visit); });
  std::vector<Vec3> points;
  points.reserve(flat.vertices.size());
  for (const int v : flat.vertices) points.push_back(mesh.vertices[v]);
  const Plane plane = fit_plane(points);
  for (const Vec3& point : points) flat.squares += square(offset_from(plane, point).distance);
}

/// The scatter that a share of the weight does not exceed, of flats in rising order.
double scatter_at(std::span<const Flat> flats, double share, const auto& weight_of) {
  double weight = 0;
  for (const Flat& flat : flats) weight += share * weight_of(flat);
  const auto at = std::ranges::find_if(flats, [&](const Flat& flat) { return (weight -= weight_of(flat)) <= 0; });
  return at != flats.end() ? at->scatter() : 0;
}

double scatter_of_flats(const SurfaceMesh& mesh, double size) {
  std::vector<Flat> flats = find_flats(mesh);
  for (Flat& flat : flats) fit(flat, mesh);
  std::erase_if(flats, [&](const Flat& flat) {
    return flat.spare() < 1 ||
           !(flat.scatter() <= kWhite * std::sqrt(flat.crease_squares / flat.creases) + kExact * size) ||
           flat.scatter() > kAlike * kMostScatter * size;
  });
  if (flats.empty()) return 0;
  std::ranges::stable_sort(flats, {}, &Flat::scatter);
  // On a grid, one parallelogram in three stays exactly flat.
  constexpr double kLuckyShare = 0.2;
  for (Flat& flat : flats) flat.area *= flat.spare() == 1 && flat.scatter() <= kExact * size ? kLuckyShare : 1;
  // A twisted wall has much area in flats of four vertices, and a gentle bulge has many vertices in one.
  double scatter = std::min(scatter_at(flats, kQuietShare, [](const Flat& flat) { return flat.area; }),
                            scatter_at(flats, kQuietShare, [](const Flat& flat) { return flat.area * flat.spare(); }));
  // Flats with few vertices tell the scatter only roughly, so those that agree are pooled.
  double squares = 0;
  int spare = 0;
  for (const Flat& flat : flats) {
    if (flat.scatter() > kAlike * scatter) break;
    squares += flat.squares;
    spare += flat.spare();
    scatter = std::max(scatter, std::sqrt(squares / spare));
  }
  return scatter;
}

/// The scatter of a smooth ring of triangles about its cylinder. Nothing if it is none.
std::optional<double> scatter_about_cylinder(const SurfaceMesh& mesh, std::span<const int> triangles, double size) {
  constexpr size_t kFewestVertices = 16;
  Matrix3 spread;
  Vec3 facing;
  double area = 0;
  for (const int t : triangles) {
    spread.add_outer(mesh.area_vector(t), normalized(mesh.area_vector(t)));
    facing += mesh.area_vector(t);
    area += norm(mesh.area_vector(t));
  }
  const std::vector<Vec3> points = mesh.points_of(triangles);
  if (points.size() < kFewestVertices || norm(facing) > area / 10) return std::nullopt;
  const auto start = fit_cylinder(points, eigenpairs(spread).vectors[0]);
  if (!start || largest_distance(*start, points) > 2 * kAlike * kMostScatter * size) return std::nullopt;
  const Primitive cylinder = refine_robustly(*start, points, kExact * size);
  // Cuts leave vertices on the chords, so only those outside count.
  double outside = 0;
  double squares = 0;
  double differences = 0;
  for (const int t : triangles)
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      const double offset = offset_from(cylinder, mesh.vertices[mesh.from(h)]).distance;
      outside += 2 * square(std::max(0.0, offset));
      squares += square(offset);
      differences += square(offset - offset_from(cylinder, mesh.vertices[mesh.to(h)]).distance);
    }
  return differences > squares / kWhite ? std::sqrt(outside / (3 * count_of(triangles))) : 0;
}

/// A grid or an editor may move vertices within their planes alone, and bores and pins then show it.
double scatter_of_rounds(const SurfaceMesh& mesh, double size) {
  constexpr double kSharp = 40 * kDegree;
  constexpr size_t kMostTriangles = 2000;
  DisjointSets sets(mesh.triangles.size());
  for_creases(mesh, kSharp, [&](int h) { sets.join(h / 3, mesh.across(h)); });
  std::map<int, std::vector<int>> rings;
  for (int t = 0; t < mesh.triangle_count(); ++t)
    if (std::vector<int>& ring = rings[sets.find(t)]; ring.size() <= kMostTriangles) ring.push_back(t);
  std::vector<double> scatters;
  for (const auto& [first, triangles] : rings)
    if (const auto one =
            triangles.size() <= kMostTriangles ? scatter_about_cylinder(mesh, triangles, size) : std::nullopt)
      scatters.push_back(*one);
  if (scatters.size() < 2) return 0;
  const double usual = quantile(scatters, kQuietShare);
  std::erase_if(scatters, [&](double one) { return one > kAlike * usual; });
  return quantile(scatters, 1 - kQuietShare);
}

}  // namespace

double size_of(const SurfaceMesh& mesh) {
  const int count = mesh.triangle_count();
  const auto moments = map_runs(count, [&](const Run& run) {
    std::pair<Vec3, double> sum;
    for (int t = run.begin; t < run.end; ++t) {
      const auto [a, b, c] = mesh.corners(t);
      const double weight = norm(mesh.area_vector(t));
      sum = {sum.first + weight / 3 * (a + b + c), sum.second + weight};
    }
    return sum;
  });
  Vec3 moment;
  double area = 0;
  for (const auto& [own_moment, own_area] : moments) {
    moment += own_moment;
    area += own_area;
  }
  const Vec3 centroid = moment / area;
  const std::vector<double> squares = map_runs(count, [&](const Run& run) {
    double most = 0;
    for (int t = run.begin; t < run.end; ++t)
      for (const Vec3& corner : mesh.corners(t)) most = std::max(most, dot(corner - centroid, corner - centroid));
    return most;
  });
  return 2 * std::sqrt(std::ranges::max(squares));
}

double plausible_scatter(double scatter, double size) { return scatter <= kMostScatter * size ? scatter : 0; }

ErrorModel measure_errors(const SurfaceMesh& mesh, double rounding) {
  const double size = size_of(mesh);
  double of_flats = 0;
  double of_rounds = 0;
  parallel_do({[&] { of_flats = plausible_scatter(scatter_of_flats(mesh, size), size); },
               [&] { of_rounds = plausible_scatter(scatter_of_rounds(mesh, size), size); }});
  return {size, rounding, of_flats > rounding ? of_flats : std::max(of_flats, of_rounds)};
}

double scatter_about_planes(const SurfaceMesh& mesh, std::span<const std::vector<int>> planes) {
  std::vector<Flat> flats(planes.size());
  for (size_t i = 0; i < planes.size(); ++i) {
    for (const int t : planes[i]) std::ranges::copy(mesh.triangles[t], std::back_inserter(flats[i].vertices));
    if (!planes[i].empty()) fit(flats[i], mesh);
  }
  std::erase_if(flats, [](const Flat& flat) { return flat.spare() < 1; });
  std::ranges::stable_sort(flats, {}, &Flat::scatter);
  return scatter_at(flats, 0.5, [](const Flat& flat) { return flat.spare(); });
}

}  // namespace trueup
