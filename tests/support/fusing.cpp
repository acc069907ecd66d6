#include "support/fusing.hpp"

#include <random>
#include <set>

#include "geometry/primitive_ops.hpp"
#include "scan/sample/remesh.hpp"
#include "scan/sample/samples.hpp"
#include "support/labelled_mesh.hpp"

namespace trueup::test {
namespace {

void smooth(std::vector<Vec3>& points, const scan::Samples& samples) {
  const std::vector<Vec3> before = points;
  for (int i = 0; i < samples.count(); ++i) {
    Vec3 mean;
    for (const int j : samples.around(i)) mean += before[j] / count_of(samples.around(i));
    points[i] = mix(before[i], mean, 0.5);
  }
}

}  // namespace

Mesh fused(const Mesh& part, const Fusion& fusion) {
  SurfaceMesh mesh = scan::remesh(linked(part), fusion.spacing).mesh;
  const scan::Samples samples = scan::samples_of(mesh);
  for (int pass = 0; pass < fusion.smoothing; ++pass) smooth(mesh.vertices, samples);
  std::mt19937 random(fusion.seed);
  std::normal_distribution<double> gauss;
  const auto any_direction = [&] { return normalized({gauss(random), gauss(random), gauss(random)}); };
  for (const Vec3& direction : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}) {
    const Vec3 wave = 2 * kPi / samples.size * any_direction();
    const double phase = 10 * gauss(random);
    for (Vec3& point : mesh.vertices)
      point += std::sqrt(2) * fusion.warp * std::sin(dot(wave, point) + phase) * direction;
  }
  for (int i = 0; i < samples.count(); ++i) mesh.vertices[i] += fusion.noise * gauss(random) * samples.normals[i];
  return {std::move(mesh.vertices), std::move(mesh.triangles)};
}

Mesh without(const Mesh& mesh, const std::function<bool(const Vec3&)>& is_unseen) {
  Mesh seen;
  std::vector<int> numbers(mesh.vertices.size(), kNone);
  for (const auto& [a, b, c] : mesh.triangles) {
    if (is_unseen((mesh.vertices[a] + mesh.vertices[b] + mesh.vertices[c]) / 3)) continue;
    for (int& v : seen.triangles.emplace_back(std::array{a, b, c})) {
      if (numbers[v] == kNone) {
        numbers[v] = count_of(seen.vertices);
        seen.vertices.push_back(mesh.vertices[v]);
      }
      v = numbers[v];
    }
  }
  return seen;
}

Mesh on_table(const Mesh& scan, const Plane& table, const Fusion& fusion) {
  constexpr double kMargin = 1.2;
  const double step = fusion.spacing;
  const Frame frame = Frame::about(projected(table, mean_of<Vec3>(scan.vertices)), table.axis);
  const auto cell_of = [&](const Vec3& point) {
    const Vec3 place = frame.local(point) / (2 * step);
    return std::pair(std::floor(place.x), std::floor(place.y));
  };
  std::set<std::pair<double, double>> shaded;
  double reach = 0;
  for (const Vec3& point : scan.vertices) {
    shaded.insert(cell_of(point));
    reach = std::max(reach, kMargin * norm(projected(table, point) - frame.origin));
  }
  std::mt19937 random(fusion.seed);
  std::normal_distribution<double> gauss;
  Mesh top;
  const int side = 2 * static_cast<int>(reach / step) + 1;
  for (int i = 0; i < side; ++i)
    for (int j = 0; j < side; ++j) {
      top.vertices.push_back(frame.origin + (i * step - reach) * frame.x + (j * step - reach) * frame.y +
                             fusion.noise * gauss(random) * frame.z);
      if (const int v = i * side + j; i > 0 && j > 0)
        top.triangles.insert(top.triangles.end(), {{v - side - 1, v - 1, v}, {v - side - 1, v, v - side}});
    }
  top = without(top, [&](const Vec3& p) { return shaded.contains(cell_of(p)) || norm(p - frame.origin) > reach; });
  Mesh all = without(scan, [&](const Vec3& point) { return offset_from(table, point).distance < step; });
  for (const auto& [a, b, c] : top.triangles)
    all.triangles.push_back({a + count_of(all.vertices), b + count_of(all.vertices), c + count_of(all.vertices)});
  all.vertices.insert(all.vertices.end(), top.vertices.begin(), top.vertices.end());
  return all;
}

}  // namespace trueup::test
