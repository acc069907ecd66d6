#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "trueup/mesh.hpp"

/// The XML parts of a 3MF package (3MF Core Specification, and the Production Extension's paths).
namespace trueup::io::three_mf {

/// An affine map, as the images of the axes and of the origin.
struct Transform {
  std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Vec3 origin;

  Vec3 direction(const Vec3& v) const { return v.x * axes[0] + v.y * axes[1] + v.z * axes[2]; }
  Vec3 point(const Vec3& p) const { return direction(p) + origin; }

  /// This map after `inner`.
  Transform operator*(const Transform& inner) const {
    return {{direction(inner.axes[0]), direction(inner.axes[1]), direction(inner.axes[2])}, point(inner.origin)};
  }
};

/// A build item or a component.
struct Placement {
  std::string path;  ///< The model that holds the object.
  std::string id;
  Transform transform;
};

struct Object {
  Mesh mesh;  ///< In the model's unit.
  std::vector<Placement> components;
  std::string material;  ///< Equal where that is; empty for none.
};

struct Model {
  double millimetres_per_unit = 1;
  std::map<std::string, Object> objects;  ///< By id. Supports and modifiers are there, but empty.
  std::vector<Placement> build;
};

/// The path of the root model, from the package's relationships; empty if they name none.
std::string find_root_model(std::string relationships);

/// Reads the model that stands at `path`. Throws InputError.
Model read_model(std::string xml, const std::string& path);

}  // namespace trueup::io::three_mf
