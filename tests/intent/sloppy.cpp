#include "intent/sloppy.hpp"

#include "geometry/intersect.hpp"
#include "geometry/primitive_ops.hpp"
#include "support/mesh_edits.hpp"

namespace trueup::test {
namespace {

constexpr double kOnIt = 1e-7;

std::vector<Vec3> corners_of(const std::vector<Plane>& planes) {
  std::vector<Vec3> corners;
  for (size_t i = 0; i < planes.size(); ++i)
    for (size_t j = 0; j < i; ++j)
      for (size_t k = 0; k < j; ++k) {
        const Vec3 &a = planes[i].axis, &b = planes[j].axis, &c = planes[k].axis;
        const double volume = dot(a, cross(b, c));
        if (std::abs(volume) < kOnIt) continue;
        const Vec3 point = (dot(a, planes[i].origin) * cross(b, c) + dot(b, planes[j].origin) * cross(c, a) +
                            dot(c, planes[k].origin) * cross(a, b)) /
                           volume;
        if (std::ranges::all_of(planes,
                                [&](const Plane& plane) { return dot(point - plane.origin, plane.axis) < kOnIt; }))
          corners.push_back(point);
      }
  return corners;
}

}  // namespace

Mesh polyhedron(const std::vector<Plane>& planes) {
  Mesh mesh{corners_of(planes)};
  for (const Plane& plane : planes) {
    std::vector<int> face;
    Vec3 sum;
    for (int v = 0; v < count_of(mesh.vertices); ++v)
      if (distance_to(plane, mesh.vertices[v]) < kOnIt) {
        face.push_back(v);
        sum += mesh.vertices[v];
      }
    if (face.empty()) continue;
    const Frame frame = Frame::about(sum / count_of(face), plane.axis);
    std::ranges::sort(face, {}, [&](int v) {
      const Vec3 local = frame.local(mesh.vertices[v]);
      return std::atan2(local.y, local.x);
    });
    for (size_t i = 2; i < face.size(); ++i) mesh.triangles.push_back({face[0], face[i - 1], face[i]});
  }
  return mesh;
}

int count_in(std::string_view text, std::string_view word) {
  int count = 0;
  for (size_t at = text.find(word); at != std::string_view::npos; at = text.find(word, at + 1)) ++count;
  return count;
}

Vec3 Dice::direction() {
  std::normal_distribution normal;
  return normalized({normal(engine_), normal(engine_), normal(engine_)});
}

Vec3 Dice::tilted(const Vec3& axis, double most) {
  const Vec3 hinge = normalized(cross(axis, direction()));
  return rotated(axis, hinge, between(0, most));
}

std::vector<Plane> Dice::spoilt(std::vector<Plane> planes, double tilt, double shift) {
  for (Plane& plane : planes) plane = {plane.origin + between(-shift, shift) * plane.axis, tilted(plane.axis, tilt)};
  return planes;
}

Mesh Dice::spoilt(const Exact& exact, double tilt, double shift) {
  std::vector<Primitive> moved = exact.surfaces;
  for (Primitive& surface : moved)
    if (auto* cylinder = std::get_if<Cylinder>(&surface)) {
      *cylinder = {cylinder->origin + between(0, shift) * direction(), tilted(cylinder->axis, tilt),
                   cylinder->radius + between(-shift, shift)};
    } else {
      surface = spoilt({std::get<Plane>(surface)}, tilt, shift)[0];
    }
  Mesh mesh = exact.mesh;
  for (Vec3& vertex : mesh.vertices) {
    std::vector<Primitive> own;
    for (size_t i = 0; i < moved.size(); ++i)
      if (distance_to(exact.surfaces[i], vertex) < 100 * kOnIt) own.push_back(moved[i]);
    vertex = onto_all(own, vertex, kOnIt);
  }
  return mesh;
}

Mesh Dice::posed(Mesh mesh) {
  const Vec3 axis = direction();
  const double angle = between(0, kPi);
  return in_float32(test::posed(std::move(mesh), axis, angle, 10 * direction()));
}

Cloud Dice::points_on(const Mesh& mesh, int count, double noise) {
  const auto corner = [&](size_t t, int k) { return mesh.vertices[mesh.triangles[t][k]]; };
  std::vector<double> areas(mesh.triangles.size());
  for (size_t t = 0; t < areas.size(); ++t)
    areas[t] = norm(cross(corner(t, 1) - corner(t, 0), corner(t, 2) - corner(t, 0)));
  std::discrete_distribution<size_t> triangle(areas.begin(), areas.end());
  Cloud cloud;
  while (count_of(cloud.points) < count) {
    const size_t t = triangle(engine_);
    const Vec3 on_side = mix(corner(t, 1), corner(t, 2), between(0, 1));
    const Vec3 point = mix(corner(t, 0), on_side, std::sqrt(between(0, 1)));
    cloud.points.push_back(point + noise * direction());
  }
  return cloud;
}

}  // namespace trueup::test
