#pragma once

#include <map>
#include <set>

#include "io/shape.hpp"

namespace trueup::io {

/// An affine map, as the images of the axes and of the origin.
struct Transform {
  std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Vec3 origin;

  static Transform scaling(double s) { return {{{{s, 0, 0}, {0, s, 0}, {0, 0, s}}}, {}}; }
  /// By the quaternion w + v, which need not have length 1.
  static Transform turning(double w, const Vec3& v);

  Vec3 direction(const Vec3& v) const { return v.x * axes[0] + v.y * axes[1] + v.z * axes[2]; }
  Vec3 point(const Vec3& p) const { return direction(p) + origin; }

  /// This map after `inner`.
  Transform operator*(const Transform& inner) const {
    return {{direction(inner.axes[0]), direction(inner.axes[1]), direction(inner.axes[2])}, point(inner.origin)};
  }
};

/// Gathers the placed meshes of a scene into one. A few lines of a file can stand for more than any memory holds, so
/// they are counted before they are built. Throws InputError.
class Assembler {
 public:
  /// For each node that is visited, with a mesh or without.
  void enter(size_t depth);

  /// The mesh must last until `finish`. Its triangles from `first` to the volume's end are taken.
  void add(const Mesh& mesh, const Transform& to_millimetres, const std::string& material, Volume volume,
           int first = 0);

  Shape finish() const;

 private:
  struct Instance {
    const Mesh* mesh = nullptr;
    Transform transform;
    int material = 0;
    Volume volume;
    int first = 0;
  };

  void check_growth() const;

  std::vector<Instance> instances_;
  std::map<std::string, int> materials_;
  std::set<std::pair<const Mesh*, int>> seen_;
  size_t visits_ = 0;
  size_t repeated_ = 0;
};

}  // namespace trueup::io
