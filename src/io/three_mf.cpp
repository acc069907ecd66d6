#include "io/three_mf.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <span>

#include "io/archive.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "io/three_mf_model.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

using three_mf::Model;
using three_mf::Object;
using three_mf::Placement;
using three_mf::Transform;

/// The models of an archive, each read when first needed.
class Package {
 public:
  explicit Package(std::string_view bytes) : archive_(bytes) {}

  const Model& root() {
    constexpr std::string_view kRelationships = "_rels/.rels";
    std::string path;
    if (archive_.contains(kRelationships)) path = three_mf::find_root_model(archive_.unpack(kRelationships));
    if (!path.empty()) return model(path);
    path = "/3D/3dmodel.model";
    if (!archive_.contains(path))
      throw InputError("is a ZIP archive without a 3MF model; unpack it and name a mesh in it");
    return model(path);
  }

  const Model& model(const std::string& path) {
    if (!models_.contains(path)) models_.emplace(path, three_mf::read_model(archive_.unpack(path), path));
    return models_.at(path);
  }

  const Object& object(const Placement& placement) {
    const auto& objects = model(placement.path).objects;
    if (const auto found = objects.find(placement.id); found != objects.end()) return found->second;
    throw InputError(fmt::format("{} lacks object {}; export it again", quote(placement.path), quote(placement.id)));
  }

 private:
  Archive archive_;
  std::map<std::string, Model> models_;
};

Transform scaling(double s) { return {{{{s, 0, 0}, {0, s, 0}, {0, 0, s}}}, {}}; }

/// Walks the tree of components, and calls `visit` with each object and its map into millimetres.
template <class Visit>
void for_each_instance(Package& package, const Model& root, const Visit& visit) {
  struct Level {
    const Object* object;
    std::span<const Placement> rest;
    Transform to_world;  ///< From the unit of the level's model.
    double unit;
  };
  std::vector<Level> levels{{nullptr, root.build, scaling(root.millimetres_per_unit), root.millimetres_per_unit}};
  while (!levels.empty()) {
    Level& level = levels.back();
    if (level.rest.empty()) {
      levels.pop_back();
      continue;
    }
    const Placement& placement = level.rest.front();
    level.rest = level.rest.subspan(1);
    const Object& object = package.object(placement);
    if (std::ranges::count(levels, &object, &Level::object) > 0) {
      throw InputError(fmt::format("object {} is a component of itself; export it again", quote(placement.id)));
    }
    if (levels.size() > kDeepestComponents) {
      throw InputError(fmt::format("components nest more than {} deep; export it as one mesh", kDeepestComponents));
    }
    const double unit = package.model(placement.path).millimetres_per_unit;
    const Transform to_world = level.to_world * placement.transform * scaling(unit / level.unit);
    visit(object, to_world);
    levels.push_back({&object, object.components, to_world, unit});
  }
}

/// A few lines of components can stand for more than any memory holds, so they are counted before they are built.
void check_growth(Package& package, const Model& root) {
  std::set<const Object*> seen;
  size_t instances = 0;
  size_t repeated = 0;
  for_each_instance(package, root, [&](const Object& object, const Transform&) {
    if (!seen.insert(&object).second) repeated += std::max(object.mesh.triangles.size(), object.mesh.vertices.size());
    if (++instances <= kMostInstances && repeated <= kMostRepeatedTriangles) return;
    throw InputError(fmt::format("its components repeat to more than {} objects or {} triangles; export fewer copies",
                                 kMostInstances, kMostRepeatedTriangles));
  });
}

/// The most that a coordinate can move when each coordinate of the source moves by 1.
double stretch(const Transform& transform) {
  const auto& [a, b, c] = transform.axes;
  const auto along = [](double x, double y, double z) { return std::abs(x) + std::abs(y) + std::abs(z); };
  return std::max({along(a.x, b.x, c.x), along(a.y, b.y, c.y), along(a.z, b.z, c.z)});
}

void append(Mesh& mesh, const Mesh& part, const Transform& transform) {
  const int first = static_cast<int>(mesh.vertices.size());
  for (const Vec3& p : part.vertices) {
    if (is_sound(mesh.vertices.emplace_back(transform.point(p)))) continue;
    throw InputError("a transform makes a coordinate too large; export it again");
  }
  const bool mirrored = dot(transform.axes[0], cross(transform.axes[1], transform.axes[2])) < 0;
  for (const auto& [a, b, c] : part.triangles) {
    mesh.triangles.push_back({first + a, first + (mirrored ? c : b), first + (mirrored ? b : c)});
  }
  mesh.rounding = std::max(mesh.rounding, stretch(transform) * part.rounding);
}

}  // namespace

Mesh read_3mf(std::string_view bytes) {
  Package package(bytes);
  const Model& root = package.root();
  if (root.build.empty()) throw InputError("has nothing on its build plate; place the part and export it again");
  check_growth(package, root);
  Mesh mesh;
  std::map<std::string, int> materials;
  for_each_instance(package, root, [&](const Object& object, const Transform& to_world) {
    append(mesh, object.mesh, to_world);
    const int material = materials.try_emplace(object.material, static_cast<int>(materials.size())).first->second;
    mesh.materials.resize(mesh.triangles.size(), material);
  });
  if (materials.size() < 2) mesh.materials = {};
  return mesh;
}

}  // namespace trueup::io
